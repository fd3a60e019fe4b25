"""Growth rates of the spherical mode exp(Omega t + i k z) of a black string of unit radius.

The perturbation has one master field, with psi_** - V psi = Omega^2 psi. With
psi = exp(Omega r_*) u, the function u is regular at the horizon, and Omega is an eigenvalue.
"""
import numpy as np

import chebyshev
import quoted


def potential(x, n, k):
    """V / f, where f = 1 - x^n and n = D - 4."""
    mass, kr2 = x**n, (k / x) ** 2
    f = 1 - mass
    numerator = (16 * kr2**3 + 4 * kr2**2 * (n + 5) * (3 * f - 2 * n + 3 * n * f)
                 - 4 * kr2 * n * (n + 1) * (n * (n + 5) + f * (2 * n * n + 7 * n + 9)) * mass
                 - n * n * (n + 1) ** 3 * (f - 2 * n + n * f) * mass**2)
    return x * x * numerator / (4 * (2 * kr2 + n * (n + 1) * mass) ** 2)


def growth_rate(dimension, k, count):
    x, d = chebyshev.nodes_and_derivative(count)
    n, x2 = dimension - 4, (x * x)[:, None]
    static = x2 * (d @ (x2 * (1 - x**n)[:, None] * d)) - np.diag(potential(x, n, k))
    inverses = np.linalg.eigvals(np.linalg.solve(static, 2 * x2 * d))
    return 1 / max(value.real for value in inverses if value.imag == 0)


def critical_wavenumber(dimension, count):
    """Extrapolates k to where the rate vanishes, from the unstable side."""
    ks = np.linspace(0.83, 0.87, 5)
    return np.polyfit([growth_rate(dimension, k, count) for k in ks], ks, 4)[-1]


EXAMPLE, COUNTS = "gregory_laflamme.lua", (60, 80)
for dimension, length, rate in quoted.numbers(
        EXAMPLE, r"growth_rate\((\d), ([\d.]+), [^)]*\), ([\d.]+)\)"):
    quoted.check(f"D = {dimension}, length {length}", rate,
                 *(growth_rate(int(dimension), 2 * np.pi / float(length), n) for n in COUNTS))
for wavenumber in quoted.numbers(EXAMPLE, r"\(long - short\), ([\d.]+)\)"):
    quoted.check("D = 5, critical wavenumber", wavenumber,
                 *(critical_wavenumber(5, n) for n in COUNTS))
