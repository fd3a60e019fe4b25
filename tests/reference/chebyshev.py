"""Collocation on 0 < x < 1, for the linear problems of holes and strings, where x = 1 / r."""
import numpy as np


def nodes_and_derivative(count):
    """The ends are no nodes, so an equation that is singular there picks its regular solution."""
    angles = np.pi * (np.arange(count) + 0.5) / count
    x = (1 - np.cos(angles)) / 2
    weights = (-1.0) ** np.arange(count) * np.sin(angles)
    derivative = np.outer(1 / weights, weights) / (x[:, None] - x + np.eye(count))
    return x, derivative - np.diag(derivative.sum(axis=1))
