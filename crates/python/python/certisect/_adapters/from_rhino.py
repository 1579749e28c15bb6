"""The points, curves, surfaces and Breps of rhino3dm."""

from typing import Any

import numpy as np

from .. import _core
from .._arrays import Floats
from .._shapes import NurbsCurve, NurbsSurface, Point
from ..errors import ShapeError


def convert(shape: Any) -> object:
    # A face and an extrusion also have `ToNurbsSurface`, which would lose their trims and caps.
    match type(shape).__name__:
        case "File3dmObject":
            return convert(shape.Geometry)
        case "Brep":
            return _brep(shape)
        case "BrepFace":
            return _brep(_given(shape.DuplicateFace(False), shape))
        case "Extrusion":
            return _brep(_given(shape.ToBrep(True), shape))
        case "Point3d":
            return Point(_xyz(shape))
        case "Point" | "BrepVertex":
            return Point(_xyz(shape.Location))
        case "Line":
            return NurbsCurve([_xyz(shape.From), _xyz(shape.To)])
    if hasattr(shape, "ToNurbsCurve"):
        return _curve(shape)
    return _surface(shape) if hasattr(shape, "ToNurbsSurface") else None


def _given(converted: Any, shape: Any) -> Any:
    if converted is None:
        raise ShapeError(f"rhino3dm cannot convert this {type(shape).__name__}; it is empty, unbounded or invalid")
    return converted


def _curve(shape: Any, backwards: bool = False) -> NurbsCurve:
    curve = _given(shape.ToNurbsCurve(), shape)
    if backwards:
        curve.Reverse()
    points, weights = _divided([curve.Points[i] for i in range(len(curve.Points))], curve.IsRational)
    return NurbsCurve(points, degree=curve.Degree, knots=_knots(curve.Knots), weights=weights)


def _surface(shape: Any) -> NurbsSurface:
    surface = _given(shape.ToNurbsSurface(), shape)
    net, counts = surface.Points, (surface.Points.CountU, surface.Points.CountV)
    points, weights = _divided([net[i, j] for i, j in np.ndindex(counts)], surface.IsRational)
    degree, knots = (surface.OrderU - 1, surface.OrderV - 1), (_knots(surface.KnotsU), _knots(surface.KnotsV))
    weights = None if weights is None else weights.reshape(counts)
    return NurbsSurface(points.reshape(*counts, 3), degree=degree, knots=knots, weights=weights)


def _brep(brep: Any) -> _core.Model:
    """rhino3dm gives no curves in the parameters, so the edges in space are projected."""
    faces = [brep.Faces[i] for i in range(len(brep.Faces))]
    if not all(hasattr(face, "Loops") for face in faces):
        raise ShapeError("this release of rhino3dm does not give the trims of a Brep; upgrade it, or export STEP")
    return _core.bounded_in_space([(_surface(face)._native, _loops(face, brep)) for face in faces], brep.IsSolid)


def _loops(face: Any, brep: Any) -> list[list[_core.Shape]]:
    """Slits, and curves and points on the face, bound nothing. A trim without an edge is a pole."""
    loops = [loop for loop in face.Loops if loop.LoopType.name not in ("Slit", "CurveOnSurface", "PointOnSurface")]
    edges = [[trim for trim in loop.Trims if trim.EdgeIndex >= 0] for loop in loops]
    return [[_curve(brep.Edges[trim.EdgeIndex], trim.IsReversed)._native for trim in trims] for trims in edges]


def _xyz(point: Any) -> list[float]:
    return [point.X, point.Y, point.Z]


def _knots(knots: Any) -> list[float]:
    """The full vector. Rhino leaves out the first and the last, which have no effect."""
    return [knots[i] for i in (0, *range(len(knots)), len(knots) - 1)]


def _divided(points: list[Any], is_rational: bool) -> tuple[Floats, Floats | None]:
    """Rhino keeps control points multiplied by their weights."""
    rows = np.array([[point.X, point.Y, point.Z, point.W] for point in points]).reshape(-1, 4)
    return (rows[:, :3] / rows[:, 3:], rows[:, 3]) if is_rational else (rows[:, :3], None)
