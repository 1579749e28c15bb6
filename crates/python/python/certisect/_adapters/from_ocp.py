"""The shapes of OCP, and of CadQuery and build123d, which wrap them. Faces go through STEP; edges become splines."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from .. import _core
from .._shapes import NurbsCurve, Point, Shape
from ..errors import ShapeError


def convert(value: Any) -> list[Shape] | _core.Model | None:
    from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_VERTEX

    shape = _unwrapped(value)
    if shape is None:
        return None
    edges, vertices = _members(shape, TopAbs_EDGE, TopAbs_FACE), _members(shape, TopAbs_VERTEX, TopAbs_EDGE)
    loose: list[Shape] = [*map(_spline, edges), *map(_point, vertices)]
    faces = sum(1 for _ in _members(shape, TopAbs_FACE))
    if faces == 0:
        return loose
    if loose:
        raise ShapeError("the shape has both faces and loose edges or vertices; pass them one at a time")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "shape.step")
        _write_step(shape, path)
        model = _core.Model.read(path, None)
    # Open CASCADE leaves out a face that it cannot write without failing, and nothing may be proved of the rest alone.
    if model.written_faces() < faces:
        raise ShapeError(f"Open CASCADE wrote only {model.written_faces()} of the {faces} faces as STEP")
    return model


def _unwrapped(value: Any) -> Any:
    """The `TopoDS_Shape` that a value stands for, or None."""
    from OCP.BRep import BRep_Builder
    from OCP.TopoDS import TopoDS_Compound, TopoDS_Shape

    if hasattr(value, "toCompound"):
        value = value.toCompound()
    if hasattr(value, "vals"):
        compound, builder = TopoDS_Compound(), BRep_Builder()
        builder.MakeCompound(compound)
        for member in map(_unwrapped, value.vals()):
            if member is None:
                raise ShapeError("the workplane holds something that is no shape")
            builder.Add(compound, member)
        return compound
    shape = getattr(value, "wrapped", value)
    return shape if isinstance(shape, TopoDS_Shape) else None


def _members(shape: Any, kind: Any, *outside: Any) -> Iterator[Any]:
    """Each part of one kind once, leaving out those within a part of the kind `outside`."""
    from OCP.TopExp import TopExp_Explorer

    explorer, seen = TopExp_Explorer(shape, kind, *outside), dict[int, list[Any]]()
    while explorer.More():
        member = explorer.Current()
        alike = seen.setdefault(hash(member), [])
        if not any(member.IsSame(other) for other in alike):
            alike.append(member)
            yield member
        explorer.Next()


def _downcast(shape: Any, kind: str) -> Any:
    from OCP.TopoDS import TopoDS

    # The suffix went with OCP 7.9.
    return (getattr(TopoDS, kind, None) or getattr(TopoDS, f"{kind}_s"))(shape)


def _point(vertex: Any) -> Point:
    from OCP.BRep import BRep_Tool

    return Point(BRep_Tool.Pnt_s(_downcast(vertex, "Vertex")).Coord())


def _spline(edge: Any) -> NurbsCurve:
    from OCP.BRep import BRep_Tool
    from OCP.BRepAdaptor import BRepAdaptor_Curve
    from OCP.Geom import Geom_TrimmedCurve
    from OCP.GeomConvert import GeomConvert

    edge = _downcast(edge, "Edge")
    whole = BRep_Tool.Curve_s(edge, 0.0, 0.0)
    if whole is None:
        raise ShapeError("an edge has no curve in space")
    ends = BRepAdaptor_Curve(edge)
    curve = GeomConvert.CurveToBSplineCurve_s(Geom_TrimmedCurve(whole, ends.FirstParameter(), ends.LastParameter()))
    if curve.IsPeriodic():
        curve.SetNotPeriodic()
    poles = range(1, curve.NbPoles() + 1)
    knots = [curve.Knot(i) for i in range(1, curve.NbKnots() + 1) for _ in range(curve.Multiplicity(i))]
    weights = [curve.Weight(i) for i in poles] if curve.IsRational() else None
    return NurbsCurve([curve.Pole(i).Coord() for i in poles], degree=curve.Degree(), knots=knots, weights=weights)


def _write_step(shape: Any, path: Path) -> None:
    """Writes quietly and without changing units, and leaves Open CASCADE's global settings as they were."""
    from OCP.IFSelect import IFSelect_RetDone
    from OCP.Interface import Interface_Static
    from OCP.Message import Message, Message_Gravity
    from OCP.STEPControl import STEPControl_AsIs, STEPControl_Controller, STEPControl_Writer

    STEPControl_Controller.Init_s()
    with ExitStack() as restore:
        for name in ("xstep.cascade.unit", "write.step.unit"):
            restore.callback(Interface_Static.SetCVal_s, name, Interface_Static.CVal_s(name))
            Interface_Static.SetCVal_s(name, "MM")
        for printer in Message.DefaultMessenger_s().Printers():
            restore.callback(printer.SetTraceLevel, printer.GetTraceLevel())
            printer.SetTraceLevel(Message_Gravity.Message_Fail)
        writer = STEPControl_Writer()
        if writer.Transfer(shape, STEPControl_AsIs) != IFSelect_RetDone or writer.Write(str(path)) != IFSelect_RetDone:
            raise ShapeError("Open CASCADE could not write the shape as STEP")
