"""Intermediates that more than one method reports."""

from sandboil.core.parameters import Parameter

N1 = Parameter("n1", "N normalised to 1 kgf/cm2", "blows")
NA = Parameter("na", "N corrected for stress and grading", "blows")
RL20 = Parameter("rl20", "Cyclic strength ratio at 20 cycles and 5% strain")
RD = Parameter("rd", "Stress reduction with depth")
CN = Parameter("cn", "Overburden correction of N or of the cone resistance")
N60 = Parameter("n60", "N at 60% energy, with rod, borehole and sampler corrections", "blows")
N1_60 = Parameter("n1_60", "N60 normalised to one atmosphere", "blows")
N1_60CS = Parameter("n1_60cs", "Equivalent clean-sand blow count", "blows")
CRR = Parameter("crr", "Cyclic resistance ratio at M 7.5 and one atmosphere")
MSF = Parameter("msf", "Magnitude scaling factor")
K_SIGMA = Parameter("k_sigma", "Overburden correction of resistance")
PROBABILITY = Parameter("probability", "Probability of liquefaction")
QC1N = Parameter("qc1n", "Cone resistance normalised to one atmosphere")
QC1NCS = Parameter("qc1ncs", "Equivalent clean-sand cone resistance")
