"""Zhang, Robertson and Brachman: settlement (2002) and lateral displacement (2004) from a cone.

We have not seen the papers, so no equation is numbered here. Their tables are in percent; the
results here are fractions.
"""

import numpy as np

from sandboil.core.arrays import Floats

# εv = a · q^b at each FL, but the curve of FL 0.5 wherever q is at or below the limit.
_FL, _LIMIT, _VOLUME_A, _VOLUME_B = np.array(
    [
        (0.5, 0, 102, -0.82),
        (0.6, 147, 2411, -1.45),
        (0.7, 110, 1701, -1.42),
        (0.8, 80, 1690, -1.46),
        (0.9, 60, 1430, -1.48),
        (1.0, 0, 64, -0.93),
        (1.1, 0, 11, -0.65),
        (1.2, 0, 9.7, -0.69),
        (1.3, 0, 7.6, -0.71),
        (2.0, 0, 0, 0),
    ]
).T
# γmax = a · FL^b from the starting FL up to 2, and the cap below it, at each relative density.
_DENSITY_PCT, _SHEAR_A, _SHEAR_B, _START, _CAP = np.array(
    [
        (40, 3.31, -7.97, 1, 51.2),
        (50, 4.22, -6.39, 0.72, 34.1),
        (60, 3.58, -4.42, 0.66, 22.7),
        (70, 3.20, -2.89, 0.59, 14.5),
        (80, 3.22, -2.08, 0.56, 10),
        (90, 3.26, -1.80, 0.70, 6.2),
    ]
).T
SLOPES_PCT, FREE_FACE_RATIOS = (0.2, 3.5), (4, 40)  # of the case histories


def relative_density_pct(qc1ncs: Floats) -> Floats:
    """Dr, from the clean-sand resistance. That choice is ours: qc1N, which other programs pass,
    about doubles LDI."""
    density: Floats = 76 * np.log10(np.minimum(qc1ncs, 200)) - 85
    return density


class ZhangStrains:
    """The curves of given soils, ready for any number of safety factors."""

    def __init__(self, qc1ncs: Floats) -> None:
        self._q = np.clip(qc1ncs, 33, 200)
        self._log_q = np.log(self._q)
        self._loosest = _VOLUME_A[0] * np.exp(_VOLUME_B[0] * self._log_q)
        place = (np.clip(relative_density_pct(qc1ncs), 40, 90) - _DENSITY_PCT[0]) / 10
        self._looser = np.minimum(place.astype(np.int64), len(_DENSITY_PCT) - 2)
        self._towards_denser = place - self._looser

    def max_shear(self, fl: Floats) -> Floats:
        """The maximum shear strain γmax, interpolated linearly in Dr. It is 0 from FL = 2."""
        log_fl = np.log(np.maximum(fl, 0.5))
        looser, denser = (
            np.where(fl < _START[at], _CAP[at], _SHEAR_A[at] * np.exp(_SHEAR_B[at] * log_fl))
            for at in (self._looser, self._looser + 1)
        )
        ramp = (self._looser == 0) & (fl >= 0.81) & (fl < 1)
        looser = np.where(ramp, 250 * (1 - fl) + 3.5, looser)
        strain: Floats = (looser + (denser - looser) * self._towards_denser) * (fl < 2) / 100
        return strain

    def volumetric(self, fl: Floats, max_shear: Floats) -> Floats:
        """The volumetric strain εv on reconsolidation, interpolated linearly in FL."""
        place = np.interp(np.nan_to_num(fl), _FL, np.arange(len(_FL)))
        below = np.minimum(place.astype(np.int64), len(_FL) - 2)
        weaker, stronger = (
            np.where(
                self._q <= _LIMIT[at],
                self._loosest,
                _VOLUME_A[at] * np.exp(_VOLUME_B[at] * self._log_q),
            )
            for at in (below, below + 1)
        )
        strain: Floats = (weaker + (stronger - weaker) * (place - below)) / 100
        return strain


def slope_displacement_m(ldi_m: Floats, slope_pct: Floats) -> Floats:
    """The lateral displacement of gently sloping ground."""
    return (slope_pct + 0.2) * ldi_m


def free_face_displacement_m(ldi_m: Floats, distance_over_height: Floats) -> Floats:
    """The lateral displacement of level ground behind a free face, such as a river bank."""
    displacement: Floats = 6 * distance_over_height**-0.8 * ldi_m
    return displacement
