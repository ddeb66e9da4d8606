"""Units as files spell them, in lower case and without spaces or punctuation."""

GRAVITY_M_S2 = 9.80665

UnitSizes = dict[str, float]  # what one of each unit is in a column's own


def unit_sizes(*groups: tuple[float, str]) -> UnitSizes:
    """From sizes, each with its spellings between spaces. No unit at all is the column's own."""
    return {"": 1.0} | {unit: size for size, units in groups for unit in units.split()}


_POUND_PER_FT2_KPA = 0.45359237 * GRAVITY_M_S2 / 0.3048**2 / 1000
PRESSURE_KPA = unit_sizes(
    (1, "kpa knm2"),
    (1000, "mpa mnm2 nmm2"),
    (0.001, "pa"),
    (100, "bar"),
    (101.325, "atm"),
    (10 * GRAVITY_M_S2, "kgcm2 kgfcm2"),
    (_POUND_PER_FT2_KPA, "psf"),
    (144 * _POUND_PER_FT2_KPA, "psi"),
    (1000 * _POUND_PER_FT2_KPA, "ksf"),
    (2000 * _POUND_PER_FT2_KPA, "tsf tonft2 tonsft2"),
)
