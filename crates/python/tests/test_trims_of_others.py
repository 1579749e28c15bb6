"""The Breps of rhino3dm and the trims of geomdl, against closed forms."""

import math

import numpy as np
import pytest
import rhino3dm
from geomdl import NURBS, BSpline, freeform, multi
from rhino3dm import Point3d

import certisect as cs


def test_the_solids_of_rhino3dm_have_their_volumes():
    square = rhino3dm.Polyline([Point3d(x, y, 0) for x, y in [(0, 0), (6, 0), (6, 4), (0, 4), (0, 0)]])
    plate = rhino3dm.Extrusion.Create(square.ToPolylineCurve(), 2, True)
    assert plate.AddInnerProfile(rhino3dm.Circle(Point3d(2, 2, 0), 1).ToNurbsCurve())
    ball, can = rhino3dm.Sphere(Point3d(1, 2, 3), 2), rhino3dm.Cylinder(rhino3dm.Circle(2), 5)
    for solid, volume in [
        (plate, 48 - 2 * math.pi),
        (ball.ToBrep(), 32 * math.pi / 3),
        (rhino3dm.Brep.CreateQuadSphere(ball), 32 * math.pi / 3),
        (can.ToBrep(True, True), 20 * math.pi),
    ]:
        model = cs.Model(solid)
        assert not model.skipped and [own.mid for own in model.volumes()] == pytest.approx([volume], rel=1e-4)
    assert cs.contains(plate, [[2, 2, 1], [4, 2, 1]]).inside.tolist() == [False, True]


def test_a_face_of_rhino3dm_ends_at_its_trims():
    lid = rhino3dm.Cylinder(rhino3dm.Circle(2), 5).ToBrep(True, True).Faces[1]
    assert np.isfinite(cs.cast(lid, [[1.4, 1.4, 9], [1.42, 1.42, 9]], [0, 0, -1]).first).tolist() == [True, False]


def circle(u, v, radius, kept=False):
    curve = NURBS.Curve()
    curve.degree = 2
    corners = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
    curve.ctrlpts = [[u + radius * x, v + radius * y] for x, y in corners]
    curve.weights = [1, math.sqrt(0.5)] * 4 + [1]
    curve.knotvector = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]
    curve.opt = ["reversed", int(kept)]
    return curve


def polygon(*corners):
    trim = freeform.Freeform()
    trim.evaluate(points=[list(corner) for corner in corners])
    return trim


def sheet(*trims):
    """The saddle (10 u, 10 v, u v)."""
    surface = BSpline.Surface()
    surface.degree_u = surface.degree_v = 1
    surface.set_ctrlpts([[10 * u, 10 * v, u * v] for u in (0, 1) for v in (0, 1)], 2, 2)
    surface.knotvector = [0, 0, 1, 1], [0, 0, 1, 1]
    surface.trims = list(trims)
    return surface


def test_geomdl_cuts_away_what_its_trims_enclose_unless_they_are_reversed():
    u, v = np.random.default_rng(3).random((2, 200))
    disc, ring, corner = np.hypot(u - 0.6, v - 0.6) < 0.1, np.hypot(u - 0.6, v - 0.6) < 0.3, np.hypot(u - 0.2, v - 0.2)
    triangle = polygon((0.1, 0.1), (0.5, 0.1), (0.1, 0.5), (0.1, 0.1))
    for trims, kept in [
        ([circle(0.6, 0.6, 0.1), triangle], ~disc & ~((u > 0.1) & (v > 0.1) & (u + v < 0.6))),
        ([multi.CurveContainer(circle(0.6, 0.6, 0.3))], ~ring),
        (
            [circle(0.6, 0.6, 0.1), circle(0.6, 0.6, 0.3, True), circle(0.2, 0.2, 0.15, True)],
            ring & ~disc | (corner < 0.15),
        ),
    ]:
        hits = cs.cast(sheet(*trims), np.column_stack([10 * u, 10 * v, u * v + 2]), [0, 0, -1])
        assert hits.first == pytest.approx(np.where(kept, 2, np.inf))


@pytest.mark.parametrize(
    ("trims", "cause"),
    [
        ([circle(0.4, 0.5, 0.2), circle(0.6, 0.5, 0.2)], "meets trims"),
        ([circle(0.5, 0.5, 0.3), circle(0.5, 0.5, 0.1)], "lies within"),
        ([circle(0.9, 0.5, 0.2)], "leaves the domain"),
        ([circle(0.8, 0.5, 0.2)], "reaches the edge"),
        ([polygon((0.1, 0.1), (0.5, 0.1), (0.1, 0.5))], "do not close"),
        ([polygon((0.1, 0.1), (0.5, 0.5), (0.5, 0.1), (0.1, 0.5), (0.1, 0.1))], "meets itself"),
    ],
)
def test_trims_that_bound_no_plain_face_are_refused(trims, cause):
    with pytest.raises(cs.ShapeError, match=cause) as failure:
        cs.Model(sheet(*trims))
    assert failure.value.place == f"trims[{len(trims) - 1}]"
