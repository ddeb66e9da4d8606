"""The screening methods. A new method is one module and one line here."""

from typing import Any

from sandboil.models.method import Method, Procedure
from sandboil.models.triggering import aij, boulanger_idriss, jra, konno, robertson, youd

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
        robertson.ROBERTSON1998,
        robertson.ROBERTSON2009,
    )
}


def procedures_for(test_type: str) -> dict[str, Procedure[Any]]:
    """How each method that can use a kind of test assesses it, by the method's name."""
    found = {name: method.procedure(test_type) for name, method in METHODS.items()}
    return {name: procedure for name, procedure in found.items() if procedure}
