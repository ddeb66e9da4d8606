"""Song and Yasuhara: strength and stiffness of fine-grained soil after cyclic loading."""

import numpy as np

from sandboil.core.arrays import Bits, Floats
from sandboil.core.flags import Flag
from sandboil.core.parameters import Parameter

CITATION = (
    "Song, B. and Yasuhara, K. A method to predict the stress-strain relation after cyclic "
    "loading (繰返し載荷履歴後における構成則の予測法)."
)
RU = Parameter("ru", "Excess pore pressure ratio", "", 0, 1)
CONSTANTS = ("lambda0", "c", "cc", "cs")
# Table 1.
SOILS = {
    "keuper_marl": (0.76, 0.27, 0.23, 0.042),
    "arakawa_silt": (0.64, -0.5, 0.27, 0.046),
    "dl_silt": (0.72, 0.65, 0.10, 0.003),
}


def strength_ratio(ru: Floats, lambda0: Floats, cc: Floats, cs: Floats) -> Floats:
    """Undrained strength after cyclic loading over that before: eq. 1. It needs Λ0 < 1 - Cs/Cc."""
    return (1 - ru) ** (1 - lambda0 / (1 - cs / cc))


def stiffness_ratio(ru: Floats, c: Floats, cc: Floats, cs: Floats) -> tuple[Floats, Bits]:
    """Stiffness after cyclic loading over that before: eq. 2, floored at 0 with a flag."""
    left = 1 - ru
    ratio = left * (1 - c / (1 - cs / cc) * np.log(np.maximum(left, 1e-300)))
    return np.where(ratio <= 0, 0.0, ratio), Flag.STIFFNESS_FLOORED.where(ratio < 0)


def shear_stress_kpa(strain: Floats, modulus_kpa: Floats, strength_kpa: Floats) -> Floats:
    """Eq. 4, Hardin and Drnevich's hyperbola, given the reduced modulus and strength."""
    elastic_kpa = modulus_kpa * strain
    stress: Floats = elastic_kpa * strength_kpa / np.maximum(strength_kpa + elastic_kpa, 1e-300)
    return stress


def pore_pressure_ratio(fl: Floats) -> Floats:
    """ru = min(1, FL^-7): a customary relation, from outside the paper."""
    ru: Floats = np.maximum(fl, 1) ** -7
    return ru
