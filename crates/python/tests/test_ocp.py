"""The shapes of OCP, CadQuery and build123d, against closed forms and Open CASCADE's own measures."""

import math

import build123d as bd
import cadquery as cq
import numpy as np
import pytest
from numpy.testing import assert_allclose
from OCP.BRepPrimAPI import BRepPrimAPI_MakeSphere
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
