"""Strains after liquefaction: Yoshimine's curves, in the form of Idriss and Boulanger (2008).

Strains are fractions. The two functions take arrays or single numbers, so that the compiled loop
of a large sweep runs these same lines.
"""

import numpy as np

from sandboil.core.arrays import Floats


def max_shear_strain(fl: Floats, f_alpha: Floats, limit: Floats) -> Floats:
    """The maximum shear strain γmax: 0 from FL = 2, rising to its limit γlim at FL = Fα."""
    strain = 0.035 * (1 - f_alpha) * np.maximum(2 - fl, 0) / np.maximum(fl - f_alpha, 1e-12)
    held: Floats = np.minimum(strain, limit)
    return held


def volumetric_strain(max_shear: Floats, compression: Floats) -> Floats:
    """The volumetric strain εv on reconsolidation, which follows from γmax alone."""
    strain: Floats = compression * np.minimum(max_shear, 0.08)
    return strain


class YoshimineStrains:
    """The curves of given soils, ready for any number of safety factors."""

    def __init__(self, n1_60cs: Floats) -> None:
        root = np.sqrt(n1_60cs)
        looseness = 1.1 - root / np.sqrt(46)
        self.limit: Floats = np.clip(1.859 * looseness**2 * looseness, 0, 0.5)
        k = np.maximum(n1_60cs, 7)
        self.f_alpha: Floats = 0.032 + 0.69 * np.sqrt(k) - 0.13 * k
        self.compression: Floats = 1.5 * np.exp(-0.369 * root)

    def max_shear(self, fl: Floats) -> Floats:
        """γmax at these safety factors."""
        return max_shear_strain(fl, self.f_alpha, self.limit)

    def volumetric(self, fl: Floats, max_shear: Floats) -> Floats:
        """εv at these safety factors, whose γmax is known."""
        return volumetric_strain(max_shear, self.compression)
