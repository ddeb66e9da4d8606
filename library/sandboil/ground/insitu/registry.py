"""The kinds of test. A new one is one folder and one line here."""

from sandboil.ground.insitu.kind import Kind
from sandboil.ground.insitu.spt.declaration import SPT
from sandboil.ground.profiles import Ground

KINDS: dict[str, Kind] = {kind.name: kind for kind in (SPT,)}


def kind_of(ground: Ground) -> Kind:
    """The kind of test of ground that has only one."""
    return SPT
