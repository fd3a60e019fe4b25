"""The mass, frequency and radial mode of a mini boson star, with G = 1 and a field of mass 1.

The metric is -alpha^2 dt^2 + a^2 dr^2 + r^2 dOmega^2, and the field is phi = Phi / sqrt(2). The
star is a fixed point of the spherical evolution equations, in a frame that turns with its phase,
and its modes are the eigenvalues of their Jacobian. Functions of r are cosine series.
"""
import numpy as np

import quoted

CENTRE, OUTER_RADIUS = 0.04, 60


class Sphere:
    def __init__(self, count):
        self.r = r = (np.arange(count) + 0.5) * OUTER_RADIUS / count
        k = np.arange(count) * np.pi / OUTER_RADIUS
        cos, sin = np.cos(np.outer(r, k)), np.sin(np.outer(r, k))
        modes = np.linalg.inv(cos)
        self.at_centre = modes.sum(axis=0)
        self.slope, self.bend = -(sin * k) @ modes, -(cos * k * k) @ modes
        self.even_integral = (r[:, None] * np.sinc(np.outer(r, k) / np.pi)) @ modes
        self.odd_integral = np.linalg.pinv(self.slope, rcond=1e-10)

    def metric(self, phi, pi):
        """Solves the constraints for log(alpha a) and the mass within r."""
        kinetic = abs(pi) ** 2 + abs(self.slope @ phi) ** 2
        delta = self.odd_integral @ (8 * np.pi * self.r * kinetic)
        delta -= delta[-1]
        source = 4 * np.pi * self.r**2 * (kinetic + abs(phi) ** 2) * np.exp(delta)
        return delta, np.exp(-delta) * (self.even_integral @ source)

    def rates(self, phi, pi, omega):
        delta, mass = self.metric(phi, pi)
        volume, r = np.exp(delta), self.r
        speed = volume * (1 - 2 * mass / r)
        spread = volume * (2 / r - 2 * mass / r**2 - 8 * np.pi * r * abs(phi) ** 2)
        return (speed * pi - 1j * omega * phi,
                speed * (self.bend @ phi) + spread * (self.slope @ phi) - volume * phi
                - 1j * omega * pi)


def jacobian(f, x, step=1e-7):
    return np.transpose([(f(x + shift) - f(x - shift)) / (2 * step)
                         for shift in step * np.eye(len(x))])


def star(count):
    sphere = Sphere(count)

    def residual(unknowns):
        phi, pi, omega = unknowns[:count], 1j * unknowns[count:-1], unknowns[-1]
        phi_t, pi_t = sphere.rates(phi, pi, omega)
        return np.r_[phi_t.imag, pi_t.real, sphere.at_centre @ phi - CENTRE]

    guess = CENTRE * np.exp(-(sphere.r / 5) ** 2)
    unknowns = np.r_[guess, 1.2 * guess, 0.9]
    for _ in range(8):
        unknowns -= np.linalg.solve(jacobian(residual, unknowns), residual(unknowns))
    phi, pi, omega = unknowns[:count] + 0j, 1j * unknowns[count:-1], unknowns[-1]

    def motion(state):
        return np.concatenate(sphere.rates(*np.split(state.view(complex), 2), omega)).view(float)

    frequencies = np.linalg.eigvals(jacobian(motion, np.r_[phi, pi].view(float))).imag
    # The phase and the charge have modes of frequency zero.
    return {"ADM mass": sphere.metric(phi, pi)[1][-1], "frequency of the field": omega,
            "frequency of the radial mode": min(frequencies[frequencies > 1e-3])}


coarse, fine = star(90), star(120)
for label in fine:
    for text in quoted.numbers("boson_star.lua", f'"{label}", .*, ([\\d.]+)\\)'):
        quoted.check(label, text, coarse[label], fine[label])
