"""The fundamental l = 2 modes of a Schwarzschild-Tangherlini hole of unit radius.

The master equation -psi_tt + psi_** - V psi = 0 is solved on hyperboloidal slices, on which
psi = exp(s (t - h)) u with dh/dr_* = 1 - 2 x^2. A mode is then a regular u, and s = -i omega is an
eigenvalue of a quadratic problem.
"""
import numpy as np

import chebyshev
import quoted

L = 2


def scalar_potential(x, p):
    """V r^2 / f, for a sphere of dimension p."""
    mass = x ** (p - 1)
    return L * (L + p - 1) + p * (p - 2) / 4 + p * p * mass / 4


def gravity_potential(x, p):
    """The same for Kodama and Ishibashi's scalar type, which is Zerilli's in four dimensions."""
    mass, m = x ** (p - 1), L * (L + p - 1) - p
    cubic = [
        p**4 * (p + 1) ** 2,
        p * (p + 1) * (4 * (2 * p * p - 3 * p + 4) * m + p * (p - 2) * (p - 4) * (p + 1)),
        -12 * p * m * ((p - 4) * m + p * (p + 1) * (p - 2)),
        16 * m**3 + 4 * p * (p + 2) * m * m,
    ]
    return np.polyval(cubic, mass) / (4 * m + 2 * p * (p + 1) * mass) ** 2


def frequency(potential, dimension, count):
    x, d = chebyshev.nodes_and_derivative(count)
    speed, boost = x * x * (1 - x ** (dimension - 3)), 1 - 2 * x * x
    inertia = ((1 - boost**2) / speed)[:, None]
    stiffness = d @ (speed[:, None] * d) - np.diag(potential(x, dimension - 2))
    friction = 2 * boost[:, None] * d - np.diag(4 * x)
    rates = np.linalg.eigvals(
        np.block([[0 * d, np.eye(count)], [stiffness / inertia, friction / inertia]]))
    # The branch cut of the late tail lies along the real axis of s.
    return 1j * max((s for s in rates if -5 < s.imag < -0.5), key=lambda s: s.real)


for field, dimension, real, imaginary in quoted.numbers(
        "quasinormal_modes.lua", r'"(gravity|scalar)", (\d), ([\d.]+), (-[\d.]+)'):
    potential = gravity_potential if field == "gravity" else scalar_potential
    coarse, fine = (frequency(potential, int(dimension), count) for count in (36, 48))
    quoted.check(f"{field}, D = {dimension}, real", real, coarse.real, fine.real)
    quoted.check(f"{field}, D = {dimension}, imaginary", imaginary, coarse.imag, fine.imag)
