"""From the words of a log to a soil class and an age."""

from sandboil.ground.soil_class import Soil


def classify(name: str) -> tuple[Soil, bool]:
    """The class of a logged name, and whether it is made ground."""
    soil = {each.label: each for each in Soil}.get(name.strip().lower(), Soil.UNKNOWN)
    return soil, soil is Soil.FILL


def older_than_holocene(age: str) -> bool | None:
    """Whether a logged age is Pleistocene or older; None if the words do not say."""
    return {"holocene": False, "pleistocene": True}.get(age.strip().lower())
