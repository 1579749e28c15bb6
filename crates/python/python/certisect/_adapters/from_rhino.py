"""The curves and untrimmed surfaces of rhino3dm."""

from typing import Any

import numpy as np

from .._arrays import Floats
from .._shapes import NurbsCurve, NurbsSurface, Point, Shape
from ..errors import ShapeError


def convert(shape: Any) -> list[Shape] | None:
    name = type(shape).__name__
    # Each of these would give a whole surface where a trimmed one is meant.
    if name in ("Brep", "BrepFace", "Extrusion"):
        raise ShapeError(f"rhino3dm does not give the trims of a {name}; export it as STEP, or pass its surfaces")
    if name == "Point3d":
        return [Point([shape.X, shape.Y, shape.Z])]
    if hasattr(shape, "ToNurbsCurve"):
        curve = shape.ToNurbsCurve()
        points, weights = _divided([curve.Points[i] for i in range(len(curve.Points))], curve.IsRational)
        return [NurbsCurve(points, degree=curve.Degree, knots=_knots(curve.Knots), weights=weights)]
    if hasattr(shape, "ToNurbsSurface"):
        surface = shape.ToNurbsSurface()
        net, counts = surface.Points, (surface.Points.CountU, surface.Points.CountV)
        points, weights = _divided([net[i, j] for i, j in np.ndindex(counts)], surface.IsRational)
        degree, knots = (surface.OrderU - 1, surface.OrderV - 1), (_knots(surface.KnotsU), _knots(surface.KnotsV))
        weights = None if weights is None else weights.reshape(counts)
        return [NurbsSurface(points.reshape(*counts, 3), degree=degree, knots=knots, weights=weights)]
    return None


def _knots(knots: Any) -> list[float]:
    return [knots[i] for i in range(len(knots))]


def _divided(points: list[Any], is_rational: bool) -> tuple[Floats, Floats | None]:
    """Rhino keeps control points multiplied by their weights."""
    rows = np.array([[point.X, point.Y, point.Z, point.W] for point in points]).reshape(-1, 4)
    return (rows[:, :3] / rows[:, 3:], rows[:, 3]) if is_rational else (rows[:, :3], None)
