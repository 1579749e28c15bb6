"""Shapes against SciPy's splines and closed forms, and the errors of bad ones."""

import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import BSpline, NdBSpline
from scipy.spatial.transform import Rotation

import certisect as cs

KNOTS = np.array([-1, -0.5, -0.1, 0, 0.3, 0.3, 1, 1.2, 2, 3])
T = np.linspace(0, 1, 12)


def test_splines_take_any_array_and_evaluate_as_scipy_does():
    points = np.random.default_rng(0).integers(-9, 9, (6, 3))
    spread = np.zeros((12, 6))
    spread[::2, ::2] = points
    forms = points, points.tolist(), np.asfortranarray(points, float), points.astype(">f4"), spread[::2, ::2]
    for form in (*forms, points.astype(">f8")):
        for knots in (KNOTS, KNOTS[1:-1]):
            curve = cs.NurbsCurve(form, degree=3, knots=knots)
            for order in range(3):
                assert_allclose(curve(T, order), BSpline(KNOTS, points, 3)(T, order), atol=1e-11)
    net = np.random.default_rng(1).random((6, 3, 3))
    knots = KNOTS, np.repeat([0.0, 1.0], 3)
    surface, peer = cs.NurbsSurface(net, degree=(3, 2), knots=knots), NdBSpline(knots, net, (3, 2))
    grid = np.stack(np.meshgrid(T, T[:5], indexing="ij"), axis=-1)
    assert_allclose(surface(T[:, None], T[:5]), peer(grid), atol=1e-14)
    for k, orders in enumerate([(2, 0), (1, 1), (0, 2)]):
        assert_allclose(surface(T[:, None], T[:5], 2)[:, :, k], peer(grid, nu=orders), atol=1e-11)
    assert np.array_equal(surface.control_points, net) and surface.degree == (3, 2) and surface.weights is None
    assert curve(0.5).shape == (3,) and curve([]).shape == (0, 3) and surface(0.5, 0.5, 1).shape == (2, 3)


def test_a_periodic_curve_closes_smoothly():
    oval = cs.NurbsCurve([[0, 0], [2, 0], [2, 2], [0, 2]], degree=2, knots=range(5), periodic=True)
    assert oval([0, 4]).tolist() == [[1, 0, 0]] * 2 and oval([0, 4], 1).tolist() == [[2, 0, 0]] * 2


def test_constructors_follow_their_formulas():
    sin, cos = math.sin(0.5), math.cos(0.5)
    cases = [
        (cs.line([0, 2], [2, 4, 6]), [1, 3, 3]),
        (cs.ray([1, 0], [0, 3, 4], 9), [1, 0.3, 0.4]),
        (cs.circle(2, origin=[0, 0, 1]), [2 * cos, 2 * sin, 1]),
        (cs.ellipse([2, 3], axis=[1, 0, 0], domain=[0, 1]), [0, 2 * cos, 3 * sin]),
        (cs.parametric_curve("t^2", "3", domain=[0, 1]).offset(1), [0.25, 2, 0]),
        (cs.plane([0, 0, 7]).part([[0, 1], [0, 1]]), [0.5, 0.5, 7]),
        (cs.cylinder(2, [0, 1]).offset(1), [3 * cos, 3 * sin, 0.5]),
        (cs.cone(0.5, math.pi / 4, [0, 1]), [cos, sin, 0.5]),
        (cs.sphere(1), [cos * cos, cos * sin, sin]),
        (cs.torus(3, 1), [(3 + cos) * cos, (3 + cos) * sin, sin]),
        (cs.parametric_surface("u", "2*v", "sin(u)", domain=[[0, 1], [0, 1]]), [0.5, 1, sin]),
        (cs.circle(1).extruded([0, 0, 4]), [cos, sin, 2]),
        (cs.parametric_curve("2", "0", "t", domain=[0, 1]).revolved(), [2 * cos, 2 * sin, 0.5]),
    ]
    for shape, expected in cases:
        for copy in (shape, pickle.loads(pickle.dumps(shape))):
            assert_allclose(copy(*[0.5] * (1 + isinstance(shape, cs.Surface))), expected, atol=1e-14)
    assert_allclose(cs.sphere(2).normal(T, math.pi / 2), [[0, 0, 1]] * 12, atol=1e-14)


def test_motions_and_cuts_keep_the_points():
    curve = cs.NurbsCurve(np.random.default_rng(2).random((6, 3)), degree=3, knots=KNOTS, weights=[1, 2, 1, 3, 1, 1])
    turn = Rotation.from_rotvec(0.7 * np.array([1, 2, 2]) / 3)
    moved = curve.rotated(0.7, axis=[1, 2, 2]).scaled(2).translated([1, 2, 3]).mirrored([0, 0, 1])
    assert_allclose(moved(T), (2 * turn.apply(curve(T)) + [1, 2, 3]) * [1, 1, -1], atol=1e-14)
    assert_allclose(curve.transformed(np.diag([2, 3, 4, 1]))(T), curve(T) * [2, 3, 4], atol=1e-14)
    before, after = curve.with_knots([0.8, 0.1]).split(0.5)
    assert before.domain == (0, 0.5) and len(after.control_points) == 5
    assert_allclose([*before(T[:6]), *after.part(0.52, 9)(T[6:])], curve(T), atol=1e-14)
    sheet = curve.extruded([0, 0, 1]).with_knots(1, 0.5).split(0, 0.5)[1]
    assert_allclose(sheet(T[6:], 0.25), curve(T[6:]) + [0, 0, 0.25], atol=1e-14)
    assert cs.Point([1, 2]).translated([0, 0, 5]).position.tolist() == [1, 2, 5]
    assert repr(sheet) == "<NurbsSurface of degree (3, 1) with 4 x 3 control points over [0.5, 1] x [0, 1]>"


@pytest.mark.parametrize(
    ("make", "place"),
    [
        (lambda: cs.NurbsCurve([[0, 0], [1, math.nan]]), "control_points[1][1]"),
        (lambda: cs.NurbsCurve([[0, 0], [1, 1, 1]]), "control_points"),
        (lambda: cs.NurbsCurve([[0, 0], [1, 1j]]), "control_points"),
        (lambda: cs.NurbsCurve(np.zeros((0, 3))), "control_points"),
        (lambda: cs.NurbsCurve(np.eye(4)), "control_points"),
        (lambda: cs.NurbsCurve(np.eye(2), weights=[1, 0]), "weights[1]"),
        (lambda: cs.NurbsCurve(np.eye(2), degree=1), "knots"),
        (lambda: cs.NurbsCurve(np.eye(2), degree=-1, knots=[0, 1]), "degree"),
        (lambda: cs.NurbsCurve(np.eye(2), degree=1, knots=[0, 1, 2]), "knots"),
        (lambda: cs.NurbsCurve(np.eye(6, 2), degree=3, knots=[0, 0, 0, 0, 1, 1, 1, 1]), "knots"),
        (lambda: cs.NurbsCurve(np.eye(6, 2), degree=3, knots=[0, 0, 0, 0, 1, 2, 3, 3]), "knots"),
        (lambda: cs.cylinder(1, [2, 1]), "heights"),
        (lambda: cs.sphere(1)([1, 2], [1, 2, 3]), "v"),
        (lambda: cs.NurbsSurface(np.zeros((2, 0, 3))), "control_points"),
        (lambda: cs.NurbsSurface(np.zeros((2, 2, 3)), degree=1), "degree"),
        (lambda: cs.NurbsSurface(np.zeros((2, 2, 3)), weights=[1, 1]), "weights"),
        (lambda: cs.sphere(-1), "radius"),
        (lambda: cs.sphere(1, origin=[0, math.inf, 0]), "origin[1]"),
        (lambda: cs.plane(axis=[0, 0, 0]), "axis"),
        (lambda: cs.implicit_surface("x + w"), "equation"),
        (lambda: cs.sphere(1).transformed(np.ones((3, 4))), "matrix"),
        (lambda: cs.sphere(1).split(2, 0.5), "axis"),
        (lambda: cs.cylinder(1)(0, 0), ""),
        (lambda: cs.circle(1)(0, 3), "order"),
    ],
)
def test_bad_shapes_name_their_place(make, place):
    with pytest.raises(cs.ShapeError) as caught:
        make()
    assert caught.value.place == place and str(caught.value).startswith(place)
    assert pickle.loads(pickle.dumps(caught.value)).place == place
