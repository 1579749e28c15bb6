"""The shapes of OCP, CadQuery and build123d, against closed forms and Open CASCADE's own measures."""

import math

import build123d as bd
import cadquery as cq
import numpy as np
import pytest
from numpy.testing import assert_allclose
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge
from OCP.BRepPrimAPI import BRepPrimAPI_MakeSphere
from OCP.Geom import Geom_Ellipse, Geom_OffsetCurve
from OCP.gp import gp_Ax2, gp_Dir
from OCP.Interface import Interface_Static

import certisect as cs


def test_two_files_meet_in_closed_curves(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bd.export_step(bd.Box(10, 10, 10), "a.step")
    cq.exporters.export(cq.Workplane("YZ").cylinder(30, 2), "b.step")
    assert [c.closed for c in cs.intersect(cs.read("a.step"), cs.read("b.step")).curves] == [True, True]


def test_solids_of_each_package_are_taken_where_they_stand(capfd):
    ball, block = BRepPrimAPI_MakeSphere(2.0).Shape(), cq.Workplane().box(2, 4, 6).translate((10, 0, 0))
    pipe = bd.Pos(0, 20, 0) * (bd.Cylinder(3, 4) - bd.Cylinder(1, 4))
    stack = cq.Assembly().add(block).add(block, loc=cq.Location((0, 0, 50)))
    model = cs.Model([ball, block, pipe])
    assert_allclose([volume.mid for volume in model.volumes()], [32 * math.pi / 3, 48, 32 * math.pi], rtol=1e-5)
    points = [[0, 0, 1.9], [10.9, 0, 0], [2, 20, 0], [0, 20, 0], [10, 0, 50]]
    assert cs.contains(model, points).inside.tolist() == [True, True, True, False, False]
    assert cs.contains(stack, points).inside.tolist() == [False, True, False, False, True]
    assert cs.distance(ball, block).upper == pytest.approx(7, abs=1e-4)
    assert cs.section(block.faces(">X"), [0, 0, 1]).curves[0].length == pytest.approx(4)
    assert capfd.readouterr().out == ""


def test_the_unit_of_an_earlier_export_changes_nothing():
    cs.Model(bd.Box(1, 1, 1))
    Interface_Static.SetCVal_s("xstep.cascade.unit", "INCH")
    try:
        assert_allclose(cs.Model(bd.Box(2, 2, 2)).bounds, [[-1, 1]] * 3, atol=1e-3)
        assert Interface_Static.CVal_s("xstep.cascade.unit") == "INCH"
    finally:
        Interface_Static.SetCVal_s("xstep.cascade.unit", "MM")


def test_edges_wires_and_vertices():
    circle = bd.Pos(1, 0, 5) * bd.Edge.make_circle(2)
    curve = cs.as_shape(circle)
    assert_allclose(np.linalg.norm(curve(np.linspace(*curve.domain, 50)) - [1, 0, 5], axis=1), 2)
    frame = cq.Workplane().rect(4, 2).val()
    assert sorted(cs.intersect(frame, cs.plane(axis=[1, 0, 0])).positions[:, 1]) == pytest.approx([-1, 1])
    assert cs.as_shape(bd.Vertex(1, 2, 3)).position.tolist() == [1, 2, 3]
    with pytest.raises(cs.ShapeError, match="loose edges"):
        cs.Model(bd.Compound([bd.Box(1, 1, 1), circle]))
    with pytest.raises(cs.ShapeError, match="at least one"):
        cs.Model(cq.Workplane())


def test_results_go_back_as_edges():
    part = bd.Box(10, 10, 10) - bd.Cylinder(2, 20)
    for axis, kinds, area in [((0, 0, 1), {"LINE", "CIRCLE"}, 1), ((0, 3, 4), {"LINE", "BSPLINE"}, 1.25)]:
        found = cs.section(part, axis=axis)
        loops = [[cq.Edge(edge) for edge in curve.to_ocp()] for curve in found.curves]
        assert {edge.geomType() for loop in loops for edge in loop} == kinds
        wires = [cq.Wire.combine(loop, tol=1e-4)[0] for loop in loops]
        assert [wire.Length() for wire in wires] == pytest.approx([curve.length for curve in found.curves], rel=1e-5)
        assert all(wire.IsClosed() for wire in wires)
        assert found.regions[0].area.mid == pytest.approx(area * (100 - 4 * math.pi), rel=1e-5)
    quarter = cs.NurbsCurve([[1, 0], [1, 1], [0, 1]], weights=[1, 1, 2])
    assert bd.Edge(quarter.to_ocp()).length == pytest.approx(math.pi / 2)


def test_a_part_that_does_not_close_is_not_passed_over_among_solids():
    cup = bd.Shell(bd.Box(1, 1, 9).faces()[:5])
    parts = cs.Model({"block": bd.Box(2, 2, 2), "cup": cup})
    for model in (parts, parts.translated([0, 0, 1])):
        found = cs.clash(model)
        assert not found.clear and len(found.skipped) == 1 and "cup" in found.skipped[0]
        assert cs.contains(model, [0, 0, 3]).unresolved


def test_assemblies_keep_their_names_and_places():
    block = cq.Workplane().box(1, 1, 1)
    pair = cq.Assembly(name="pair", loc=cq.Location((0, 0, 5))).add(block, name="left")
    pair.add(block, name="right", loc=cq.Location((0.5, 0, 0)))
    left, right = bd.Box(1, 1, 1), bd.Box(1, 1, 1)
    left.label, right.label = "left", "right"
    tree = bd.Compound(children=[bd.Compound(label="pair", children=[left, right])]).move(bd.Pos(0, 0, 5))
    right.move(bd.Pos(0.5, 0, 0))
    for assembly in (pair, tree):
        (finding,) = cs.clash(assembly).findings
        assert finding.a.startswith("pair/left/") and finding.b.startswith("pair/right/")
        assert_allclose(cs.Model(assembly).bounds, [[-0.5, 1], [-0.5, 0.5], [4.5, 5.5]], atol=1e-3)


def test_a_sketch_is_its_faces_and_a_builder_its_part():
    with bd.BuildPart() as builder:
        bd.Box(2, 2, 6)
    assert cs.cast(cq.Sketch().rect(1, 2), [0, 0, 3], [0, 0, -1]).first == pytest.approx(3)
    for point in (cq.Vector(0, 0, 7), bd.Vector(0, 0, 7)):
        assert cs.distance(builder, point).upper == pytest.approx(4)
    with pytest.raises(cs.ShapeError, match="empty"):
        cs.Model(bd.Part())


def test_an_offset_curve_is_not_silently_fitted():
    edge = BRepBuilderAPI_MakeEdge(Geom_OffsetCurve(Geom_Ellipse(gp_Ax2(), 3, 1), 0.2, gp_Dir(0, 0, 1))).Edge()
    for shape in (edge, bd.Face(bd.Wire(bd.Edge(edge)))):
        with pytest.raises(cs.ShapeError, match="offset curve"):
            cs.Model(shape)
