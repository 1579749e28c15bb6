"""The shapes of OCP, and of CadQuery and build123d, which wrap them. Faces go through STEP; edges become splines."""

import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from .. import _core
from .._shapes import NurbsCurve, Point, Shape
from ..errors import ReadError, ShapeError


def convert(value: Any) -> object:
    from OCP.gp import gp_Pnt, gp_Vec
    from OCP.TopLoc import TopLoc_Location

    if _is(value, "Builder"):
        value = next(getattr(value, name) for name in ("part", "sketch", "line") if hasattr(value, name))
    if _is(value, "Assembly"):
        return _named((name, shape.moved(place).wrapped) for shape, name, place, _ in value)
    if _is(value, "Compound") and getattr(value, "children", None):
        return _named(_leaves(value, "", TopLoc_Location()))
    if isinstance(point := _wrapped(value), (gp_Pnt, gp_Vec)):
        return Point([point.X(), point.Y(), point.Z()])
    shape = _unwrapped(value)
    return None if shape is None else _converted(shape)


def _is(value: Any, name: str) -> bool:
    return any(kind.__name__ == name for kind in type(value).__mro__)


def _wrapped(value: Any) -> Any:
    try:
        return getattr(value, "wrapped", value)
    except AssertionError:
        raise ShapeError(f"the {type(value).__name__} is empty") from None


def _named(members: Iterator[tuple[str, Any]]) -> dict[str, Any]:
    """The members of an assembly. A name that is taken gets a number."""
    named, counts = dict[str, Any](), Counter[str]()
    for name, shape in members:
        unique = name
        while unique in named:
            counts[name] += 1
            unique = f"{name} {counts[name] + 1}"
        named[unique] = shape
    return named


def _leaves(node: Any, path: str, place: Any) -> Iterator[tuple[str, Any]]:
    """In build123d a parent moves its children, and its own shape misses what they have moved since it was made."""
    for index, child in enumerate(node.children):
        name, own = path + (child.label or str(index)), place.Multiplied(_wrapped(node).Location())
        yield from _leaves(child, f"{name}/", own) if child.children else [(name, _wrapped(child).Moved(own))]


def _converted(shape: Any) -> list[Shape] | _core.Model:
    from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_VERTEX

    edges, vertices = _members(shape, TopAbs_EDGE, TopAbs_FACE), _members(shape, TopAbs_VERTEX, TopAbs_EDGE)
    loose: list[Shape] = [*map(_spline, edges), *map(_point, vertices)]
    faces = sum(1 for _ in _members(shape, TopAbs_FACE))
    if faces == 0:
        return loose
    if loose:
        raise ShapeError("the shape has both faces and loose edges or vertices; pass them one at a time")
    for edge in _members(shape, TopAbs_EDGE):
        _check_exact(edge)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "shape.step")
        _write_step(shape, path)
        try:
            model = _core.Model.read(path, None)
        except ReadError as error:
            cause = str(error).removeprefix(f"{path}: ")
            raise ShapeError(f"the STEP that Open CASCADE wrote of the shape cannot be used: {cause}") from None
    # Open CASCADE leaves out a face that it cannot write without failing, and nothing may be proved of the rest alone.
    if model.written_faces() < faces:
        raise ShapeError(f"Open CASCADE wrote only {model.written_faces()} of the {faces} faces as STEP")
    return model


def _unwrapped(value: Any) -> Any:
    """The `TopoDS_Shape` that a value stands for, or None."""
    from OCP.BRep import BRep_Builder
    from OCP.TopoDS import TopoDS_Compound, TopoDS_Shape

    if hasattr(value, "vals"):
        compound, builder = TopoDS_Compound(), BRep_Builder()
        builder.MakeCompound(compound)
        # The `vals` of a sketch are its selection, which is often the outline of its faces.
        for member in map(_unwrapped, iter(value) if hasattr(value, "finalize") else value.vals()):
            if member is None:
                raise ShapeError("the workplane holds something that is no shape")
            builder.Add(compound, member)
        return compound
    shape = _wrapped(value)
    return shape if isinstance(shape, TopoDS_Shape) else None


def _check_exact(edge: Any) -> None:
    """No spline is an offset curve. Open CASCADE would fit one to 1e-4, and writes none as STEP."""
    from OCP.BRepAdaptor import BRepAdaptor_Curve
    from OCP.GeomAbs import GeomAbs_OffsetCurve

    if BRepAdaptor_Curve(_downcast(edge, "Edge")).GetType() == GeomAbs_OffsetCurve:
        raise ShapeError("an edge is an offset curve, which converts only roughly; make it a spline yourself")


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

    _check_exact(edge)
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
