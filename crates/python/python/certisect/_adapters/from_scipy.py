"""The splines of SciPy. One with a single value is taken as its graph."""

from typing import Any

import numpy as np

from .._arrays import Floats
from .._shapes import NurbsCurve, NurbsSurface, Shape
from ..errors import ShapeError

# Polynomial pieces that meet to this part of the largest coordinate are apart only by rounding.
CONTINUOUS = 1e-11


def convert(spline: Any) -> Shape | None:
    from scipy import interpolate

    if isinstance(spline, interpolate.PPoly):
        spline = interpolate.BPoly.from_power_basis(spline)
    if isinstance(spline, interpolate.BPoly):
        return _pieces(spline.x, spline.c)
    if isinstance(spline, interpolate.BSpline):
        return _curve(spline.t, spline.c[: len(spline.t) - spline.k - 1], spline.k)
    if isinstance(spline, interpolate.UnivariateSpline):
        breaks, values = spline.get_knots(), spline.get_coeffs()
        order = len(values) - len(breaks) + 1
        return _curve(np.pad(breaks, order, mode="edge"), values, order)
    if isinstance(spline, interpolate.BivariateSpline):
        (u, v, values), degree = spline.tck, spline.degrees
        return _surface((u, v), values.reshape(len(u) - degree[0] - 1, -1), degree)
    # By name, as older releases lack the class.
    if type(spline).__name__ == "NdBSpline" and len(spline.t) == 2:
        return _surface(spline.t, spline.c, spline.k)
    return None


def _abscissae(knots: Floats, degree: int) -> Floats:
    """Greville's, which are the control points of the identity."""
    means: Floats = np.lib.stride_tricks.sliding_window_view(knots[1:-1], max(degree, 1)).mean(axis=-1)
    return means


def _curve(knots: Floats, values: Floats, degree: int) -> NurbsCurve:
    if degree == 0:
        raise ShapeError("degree: a spline of steps is no curve", "degree")
    points = np.column_stack([_abscissae(knots, degree), values]) if values.shape[1:] in ((), (1,)) else values
    return NurbsCurve(points, degree=degree, knots=knots)


def _surface(knots: tuple[Floats, Floats], values: Floats, degree: tuple[int, int]) -> NurbsSurface:
    if values.ndim == 2 and min(degree) > 0:
        grid = np.meshgrid(*map(_abscissae, knots, degree), indexing="ij")
        values = np.stack([*grid, values], axis=-1)
    return NurbsSurface(values, degree=degree, knots=knots)


def _pieces(breaks: Floats, coefficients: Floats) -> NurbsCurve:
    if breaks[0] > breaks[-1]:
        breaks, coefficients = breaks[::-1], coefficients[::-1, ::-1]
    degree, pieces = len(coefficients) - 1, np.swapaxes(coefficients, 0, 1)
    if degree > 0 and np.any(np.abs(pieces[1:, 0] - pieces[:-1, -1]) > CONTINUOUS * np.abs(pieces).max()):
        raise ShapeError("the piecewise polynomial is not continuous")
    knots = np.concatenate([breaks[:1], np.repeat(breaks, degree), breaks[-1:]])
    return _curve(knots, np.concatenate([*pieces[:, :-1], pieces[-1, -1:]]), degree)
