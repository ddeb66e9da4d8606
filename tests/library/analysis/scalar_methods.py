"""The eleven methods, one number at a time. Nothing here comes from the library.

Each takes a point `p` and returns resistance, demand per g, and the steps by column name.
"""

from itertools import pairwise
from math import exp, inf, log, log10, sin, sqrt

KGF, PA = 98.0665, 101.325
PAPERS = ("konno", "iwasaki1978", "yokota1980", "ishihara1977", "kokusho1984")
JRA, AIJ = ("jra2012", "jra2017"), ("aij2001", "aij2019")
AMERICAN = ("boulanger_idriss2014", "youd2001")
METHODS = (*PAPERS, *JRA, *AIJ, *AMERICAN)


def interpolate(x, xs, ys):
    if x <= xs[0]:
        return ys[0]
    for (x0, y0), (x1, y1) in pairwise(zip(xs, ys, strict=True)):
        if x <= x1:
            return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    return ys[-1]


def meyerhof(p):
    return 21 * sqrt(p.n / (p.logged / KGF + 0.7))


def paper(method, p):
    s, dr = p.effective / KGF, meyerhof(p)
    n1 = 1.7 * p.n / (p.logged / KGF + 0.7)
    if method == "konno":
        d50 = min(p.d50, 2.43)
        rl = -0.044 * log10(d50 / 2.43) / s + 0.0042 * dr - 0.100 * log10(d50 / 0.48)
        if p.dense_extension and n1 > 20:
            rl += 0.0042 * ((0.0162 * dr) ** 9.04 - (0.0162 * 21 * sqrt(20 / 1.7)) ** 9.04)
    elif method == "iwasaki1978":
        rl = 0.0042 * dr - (0.05 if p.d50 > 0.6 else 0.225 * log10(max(p.d50, 0.04) / 0.35))
    elif method == "yokota1980":
        rl = 0.164 * 1.012**p.n * max(p.fines, 1) ** 0.0868 * s**-0.441
    elif method == "ishihara1977":
        rl = 0.0042 * dr
    else:
        rl = 0.0042 * (dr + (0.0162 * dr) ** 9.04)
    rl, rd = max(rl, 0), 1 - 0.015 * p.z
    steps = {"n1": n1, "relative_density_pct": dr, "rl20": rl, "rd": rd}
    return rl, p.total / p.effective * rd, steps


def jra(method, p):
    n1, fc = 170 * p.n / (p.logged + 70), p.fines
    if p.d50 >= 2:
        na = (1 - 0.36 * log10(p.d50 / 2)) * n1
    elif method == "jra2012":
        c1 = 1 if fc < 10 else (fc + 40) / 50 if fc < 60 else fc / 20 - 1
        na = c1 * n1 + (0 if fc < 10 else (fc - 10) / 18)
    else:
        na = (1 if fc < 10 else (fc + 20) / 30 if fc < 40 else (fc - 16) / 12) * (n1 + 2.47) - 2.47
    if na >= 14:
        rl = 0.0882 * sqrt(na / 1.7) + 1.6e-6 * (na - 14) ** 4.5
    else:
        rl = 0.0882 * sqrt((na if method == "jra2012" else 0.85 * na + 2.1) / 1.7)
    cw = 1
    if p.motion == "level2_type2" and rl > 0.1:
        cw = 3.3 * rl + 0.67 if rl <= 0.4 else 2
    rd = 1 - 0.015 * p.z
    return cw * rl, p.total / p.effective * rd, {"n1": n1, "na": na, "rl20": rl, "cw": cw, "rd": rd}


def jra_de(fl, resistance, z):
    if fl > 1:
        return 1
    row = 0 if fl <= 1 / 3 else 1 if fl <= 2 / 3 else 2
    weak, strong, deep = [(0, 1 / 6, 1 / 3), (1 / 3, 2 / 3, 2 / 3), (2 / 3, 1, 1)][row]
    return deep if z > 10 else strong if resistance > 0.3 else weak


def aij(method, p):
    fc = p.fines
    if fc <= 10:
        gain = 0 if fc <= 5 else 1.2 * (fc - 5)
    else:
        gain = 4 + 0.2 * fc if fc <= 20 else 6 + 0.1 * fc if fc <= 50 else 11
    na = p.n * sqrt((98 if method == "aij2001" else 100) / p.logged) + gain
    q = 16 * sqrt(na)
    demand = 0.1 * (p.magnitude - 1) * p.total / p.effective * (1 - 0.015 * p.z)
    return 0.45 * 0.57 * (q / 100 + (q / 80) ** 14), demand, {"na": na, "delta_nf": gain}


def aij_strain(na, demand):
    demands = [0.05, 0.08, 0.10, 0.15, 0.20, 0.30, 0.40, 0.50, 0.60]
    for pct, border in (
        (8, [0, 3.20, 4.50, 5.85, 6.50, 6.55, 6.25, 6.00, 5.70]),
        (4, [0, 4.25, 5.75, 8.50, 10.00, 11.05, 11.20, 11.10, 10.75]),
        (2, [0, 4.75, 6.95, 11.25, 13.85, 16.50, 17.25, 17.50, 17.00]),
        (1, [0, 5.25, 7.70, 13.00, 16.60, 20.75, 22.25, 22.75, 22.50]),
        (0.5, [0, 5.75, 8.45, 15.75, 20.35, 25.00, 27.25, 28.00, 28.00]),
    ):
        if na <= interpolate(demand, demands, border):
            return pct / 100
    return 0


def clean_sand(n60, fines, stress):
    gain = exp(1.63 + 9.7 / (fines + 0.01) - (15.7 / (fines + 0.01)) ** 2)
    n, before = n60, inf
    while abs(n - before) > 1e-12:
        cn = min(1.7, (PA / stress) ** (0.784 - 0.0768 * sqrt(min(n, 46))))
        n, before = cn * n60 + gain, n
    return n, cn


def boulanger_idriss(p):
    n, cn = clean_sand(p.n60, p.fines, p.logged)
    k, m = min(n, 37.5), p.magnitude
    crr = exp(k / 14.1 + (k / 126) ** 2 - (k / 23.6) ** 3 + (k / 25.4) ** 4 - 2.8)
    msf = 1 + (min(2.2, 1.09 + (n / 31.5) ** 2) - 1) * (8.64 * exp(-m / 4) - 1.325)
    c_sigma = min(0.3, 1 / (18.9 - 2.55 * sqrt(min(n, 46))))
    k_sigma = min(1.1, 1 - c_sigma * log(p.effective / PA))
    alpha = -1.012 - 1.126 * sin(p.z / 11.73 + 5.133)
    rd = exp(alpha + m * (0.106 + 0.118 * sin(p.z / 11.28 + 5.142)))
    steps = {"n1_60cs": n, "cn": cn, "crr": crr, "msf": msf, "k_sigma": k_sigma, "rd": rd}
    return crr * msf * k_sigma, 0.65 * p.total / p.effective * rd, steps | {"n60": p.n60}


def youd(p):
    if p.fines <= 5:
        alpha, beta = 0, 1
    elif p.fines >= 35:
        alpha, beta = 5, 1.2
    else:
        alpha, beta = exp(1.76 - 190 / p.fines**2), 0.99 + p.fines**1.5 / 1000
    n = alpha + beta * p.n60 * min(1.7, sqrt(PA / p.logged))
    crr = inf if n >= 30 else 1 / (34 - n) + n / 135 + 50 / (10 * n + 45) ** 2 - 1 / 200
    msf = 10**2.24 / p.magnitude**2.56
    k_sigma = min(1, (p.effective / PA) ** (p.k_sigma_exponent - 1))
    rd = 1 - 0.00765 * p.z if p.z <= 9.15 else 1.174 - 0.0267 * p.z
    steps = {"n60": p.n60, "n1_60cs": n, "msf": msf, "k_sigma": k_sigma, "rd": rd}
    return crr * msf * k_sigma, 0.65 * p.total / p.effective * rd, steps


def trigger(method, p):
    for family, function in ((PAPERS, paper), (JRA, jra), (AIJ, aij)):
        if method in family:
            return function(method, p)
    return youd(p) if method == "youd2001" else boulanger_idriss(p)


def yoshimine(n, fl):
    limit = min(0.5, max(0, 1.859 * (1.1 - sqrt(n / 46)) ** 3))
    f_alpha = 0.032 + 0.69 * sqrt(max(n, 7)) - 0.13 * max(n, 7)
    if fl >= 2:
        shear = 0
    elif fl <= f_alpha:
        shear = limit
    else:
        shear = min(limit, 0.035 * (2 - fl) * (1 - f_alpha) / (fl - f_alpha))
    return shear, 1.5 * exp(-0.369 * sqrt(n)) * min(0.08, shear)


def pwri_cycles(rl, demand):
    table = {
        1: (0.539, 0.655, -0.139, -0.260, 2.74),
        2: (0.662, 0.765, -0.147, -0.319, 2.52),
        5: (1.000, 1.000, -0.171, -0.493, 1.85),
    }
    return {
        f"cycles_{pct}pct": 20 * (demand / (c1 * rl**c2)) ** (1 / (c3 + c4 * rl**c5))
        if rl
        else None
        for pct, (c1, c2, c3, c4, c5) in table.items()
    }


def mine_mean_strain(low, high, gamma_l):
    """Trapezoids either side of the knee, which are exact for a bilinear curve."""
    g1, g2 = 0.026 * gamma_l**-0.816 * KGF, 0.333 * gamma_l**-1.134 * KGF
    knee = g1 * gamma_l

    def strain(tau):
        return tau / g1 if tau <= knee else gamma_l + (tau - knee) / g2

    points = [low, min(max(knee, low), high), high]
    return sum((b - a) * (strain(a) + strain(b)) / 2 for a, b in pairwise(points)) / (high - low)


def song(soil, ru):
    cc, cs, lambda0, c = {
        "keuper_marl": (0.23, 0.042, 0.76, 0.27),
        "arakawa_silt": (0.27, 0.046, 0.64, -0.5),
        "dl_silt": (0.10, 0.003, 0.72, 0.65),
    }[soil]
    if ru == 1:
        return 0, 0
    plastic = 1 - cs / cc
    return (1 - ru) ** (1 - lambda0 / plastic), max(0, (1 - ru) * (1 - c / plastic * log(1 - ru)))


def saitou(x):
    if x < 1e3:
        return "drained", 6.03 - 0.44 * log(1e3)
    return "undrained" if x > 1e5 else "partial", max(1, 6.03 - 0.44 * log(x))
