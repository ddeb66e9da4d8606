"""Constants that several models share."""

KPA_PER_KGF_CM2 = 98.0665  # the Japanese papers give stresses in kgf/cm2
ATMOSPHERE_KPA = 101.325
