"""The curves and surfaces of geomdl, with their trims."""

from itertools import pairwise
from typing import Any

import numpy as np

from .._shapes import NurbsCurve, NurbsSurface
from ..errors import ShapeError
from .trims import Loop, trimmed


def convert(shape: Any) -> object:
    if _is_container(shape):
        return list(shape)
    if not hasattr(shape, "ctrlpts") or shape.pdimension > 2:
        return None
    if shape.pdimension == 1:
        return _curve(shape)
    counts = shape.ctrlpts_size_u, shape.ctrlpts_size_v
    if not shape.ctrlpts:
        raise ShapeError("control_points: the surface has none", "control_points")
    points = np.reshape(shape.ctrlpts, (*counts, -1))
    weights = np.reshape(shape.weights, counts) if shape.rational else None
    surface = NurbsSurface(points, degree=shape.degree, knots=shape.knotvector, weights=weights)
    if not shape.trims:
        return surface
    # geomdl cuts away what a trim encloses, unless that is marked as reversed.
    return trimmed(surface, [Loop(_edges(trim), not trim.opt_get("reversed")) for trim in shape.trims])


def _is_container(shape: Any) -> bool:
    return any(kind.__name__ == "AbstractContainer" for kind in type(shape).__mro__)


def _curve(shape: Any) -> NurbsCurve:
    weights = shape.weights if shape.rational else None
    return NurbsCurve(shape.ctrlpts, degree=shape.degree, knots=shape.knotvector, weights=weights)


def _edges(trim: Any) -> list[NurbsCurve]:
    if _is_container(trim):
        return [edge for member in trim for edge in _edges(member)]
    if hasattr(trim, "ctrlpts"):
        return [_curve(trim)]
    if type(trim).__name__ == "Freeform":
        return [NurbsCurve([start, end]) for start, end in pairwise(trim.evalpts) if list(start) != list(end)]
    raise ShapeError(f"trims: geomdl gives only samples of a {type(trim).__name__}", "trims")
