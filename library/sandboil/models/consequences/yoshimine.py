"""Strains after liquefaction: Yoshimine's curves, in the form of Idriss and Boulanger (2008)."""

import numpy as np

from sandboil.core.arrays import Floats


class YoshimineStrains:
    """The curves of given soils, ready for any number of safety factors. Strains are fractions."""

    def __init__(self, n1_60cs: Floats) -> None:
        looseness = 1.1 - np.sqrt(n1_60cs / 46)
        self._limit: Floats = np.clip(1.859 * looseness**2 * looseness, 0, 0.5)  # γlim
        k = np.maximum(n1_60cs, 7)
        self._f_alpha: Floats = 0.032 + 0.69 * np.sqrt(k) - 0.13 * k
        self._scale = 0.035 * (1 - self._f_alpha)
        self._compression: Floats = 1.5 * np.exp(-0.369 * np.sqrt(n1_60cs))

    def max_shear(self, fl: Floats) -> Floats:
        """The maximum shear strain γmax: 0 from FL = 2, rising to γlim at FL = Fα."""
        strain: Floats = self._scale * np.maximum(2 - fl, 0) / np.maximum(fl - self._f_alpha, 1e-12)
        return np.minimum(strain, self._limit, out=strain)

    def volumetric(self, fl: Floats, max_shear: Floats) -> Floats:
        """The volumetric strain εv on reconsolidation, which follows from γmax alone."""
        strain: Floats = self._compression * np.minimum(max_shear, 0.08)
        return strain
