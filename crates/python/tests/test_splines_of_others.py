"""The splines of SciPy, geomdl and rhino3dm, against those packages' own evaluation."""

import numpy as np
import pytest
import rhino3dm
from geomdl import NURBS, BSpline, knotvector
from numpy.testing import assert_allclose
from scipy import interpolate

import certisect as cs

T = np.linspace(0, 1, 7)
DENSE = np.linspace(0, 1, 53)
RANDOM = np.random.default_rng(6)
POINTS, NET, WEIGHTS = RANDOM.random((7, 3)), RANDOM.random((7, 4, 3)), RANDOM.uniform(0.5, 2, (7, 4))


def test_scipy_curves_and_graphs():
    loop = np.vstack([POINTS[:-1], POINTS[:1]])
    for spline in (
        interpolate.make_interp_spline(T, POINTS),
        interpolate.make_interp_spline(T, loop, bc_type="periodic"),
        interpolate.CubicSpline(T, POINTS),
    ):
        assert_allclose(cs.as_shape(spline)(DENSE), spline(DENSE), atol=1e-12)
    heights = POINTS[:, 0]
    for graph in (interpolate.BSpline(*interpolate.splrep(T, heights)), interpolate.PchipInterpolator(T, heights)):
        assert_allclose(cs.as_shape(graph)(DENSE)[:, :2], np.column_stack([DENSE, graph(DENSE)]), atol=1e-12)
    falling = interpolate.PPoly([[1, 2], [3, -2], [0, -2]], [1, 0, -1])
    for graph in (interpolate.UnivariateSpline(T, heights, k=4, s=0), falling):
        assert_allclose(cs.as_shape(graph)(DENSE)[:, :2], np.column_stack([DENSE, graph(DENSE)]), atol=1e-12)
    wave = interpolate.CubicSpline(T, heights)
    found = cs.intersect(wave, cs.line([-1, 0.5], [2, 0.5]))
    assert_allclose(found.positions[:, 0], wave.solve(0.5, extrapolate=False), atol=1e-9)
    with pytest.raises(cs.ShapeError, match="not continuous"):
        cs.as_shape(interpolate.PPoly(wave.c * [1, 2, 3, 4, 5, 6], T))


def test_scipy_surfaces():
    terrain = interpolate.RectBivariateSpline(T, T[::2], NET[..., 2], ky=2)
    u, v = np.meshgrid(DENSE, T, indexing="ij")
    assert_allclose(cs.as_shape(terrain)(u, v), np.stack([u, v, terrain(DENSE, T)], axis=-1), atol=1e-13)
    sheet = interpolate.NdBSpline(terrain.get_knots(), NET, (3, 2))
    assert_allclose(cs.as_shape(sheet)(u, v), sheet(np.stack([u, v], axis=-1)), atol=1e-13)


def test_results_go_back_to_scipy():
    # The first curve is a rational circle, and the second a polynomial spline.
    for other, axis in ((cs.plane([0, 0, 0.8]), 2), (cs.cylinder(0.3, [0, 2], origin=[0.5, 0]), None)):
        (curve,) = cs.intersect(cs.sphere(1), other).curves
        for spline, segment in zip(curve.to_scipy(), curve.segments, strict=True):
            t = np.linspace(*segment.curve.domain, 101)
            assert isinstance(spline, interpolate.BSpline) and (segment.curve.weights is None) == (axis is None)
            assert_allclose(spline(t), segment.curve(t), rtol=0, atol=1e-11)
            assert np.abs(np.linalg.norm(spline(t), axis=1) - 1).max() <= curve.error_bound + 1e-11


@pytest.mark.parametrize("module", [BSpline, NURBS])
def test_geomdl(module):
    curve, surface = module.Curve(), module.Surface()
    curve.degree, curve.ctrlpts, curve.knotvector = 3, POINTS.tolist(), knotvector.generate(3, 7)
    surface.degree_u, surface.degree_v, surface.ctrlpts_size_u, surface.ctrlpts_size_v = 3, 2, 7, 4
    surface.ctrlpts = NET.reshape(-1, 3).tolist()
    surface.knotvector = knotvector.generate(3, 7), knotvector.generate(2, 4)
    if module is NURBS:
        curve.weights, surface.weights = WEIGHTS[:, 0].tolist(), WEIGHTS.ravel().tolist()
    assert_allclose(cs.as_shape(curve)(T), curve.evaluate_list(T), atol=1e-14)
    assert_allclose(cs.as_shape(surface)(T, T**2), surface.evaluate_list(list(zip(T, T**2, strict=True))), atol=1e-14)


def test_rhino3dm():
    def xyz(point):
        return [point.X, point.Y, point.Z]

    periodic = rhino3dm.NurbsCurve.Create(True, 3, [rhino3dm.Point3d(*point) for point in POINTS])
    centre = rhino3dm.Point3d(1, 2, 3)
    for curve in (periodic, rhino3dm.Circle(centre, 2).ToNurbsCurve()):
        t = curve.Domain.T0 + DENSE * (curve.Domain.T1 - curve.Domain.T0)
        assert_allclose(cs.as_shape(curve)(t), [xyz(curve.PointAt(x)) for x in t], atol=1e-13)
    ball = rhino3dm.Sphere(centre, 2)
    surface = ball.ToNurbsSurface()
    assert_allclose(cs.as_shape(surface)(6 * T, T), [xyz(surface.PointAt(6 * x, x)) for x in T], atol=1e-13)
    (circle,) = cs.section(surface, [0, 0, 4.2]).curves
    assert circle.closed and circle.length == pytest.approx(2 * np.pi * 1.6, rel=1e-5)
    assert cs.as_shape(rhino3dm.Line(centre, rhino3dm.Point3d(3, 2, 1)))(0.5).tolist() == [2, 2, 2]
    with pytest.raises(cs.ShapeError, match="unbounded"):
        cs.as_shape(rhino3dm.Cylinder(rhino3dm.Circle(1)))
