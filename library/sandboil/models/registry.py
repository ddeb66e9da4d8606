"""The screening methods. A new method is one module and one line here."""

from sandboil.models.method import Method
from sandboil.models.triggering import aij, boulanger_idriss, jra, konno, youd

METHODS: dict[str, Method] = {
    method.name: method
    for method in (
        *konno.METHODS,
        jra.JRA2012,
        jra.JRA2017,
        aij.AIJ2001,
        aij.AIJ2019,
        boulanger_idriss.METHOD,
        youd.METHOD,
    )
}
