"""The geometric calls against closed forms."""

import json
import math
import pickle
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose

import certisect as cs

AREA = 800 - 16 * math.pi


def test_cubics_cross_at_the_roots_of_their_difference():
    for heights in np.random.default_rng(3).uniform(-1, 1, (50, 2, 4)):
        found = cs.intersect(*(cs.NurbsCurve(np.column_stack([range(4), ys])) for ys in heights))
        a, b, c, d = heights[0] - heights[1]
        roots = np.roots([d - a + 3 * (b - c), 3 * (a - 2 * b + c), 3 * (b - a), a])
        roots = sorted(t.real for t in roots if t.imag == 0 and 0 < t.real < 1)
        assert found.complete and found.disjoint == (not roots)
        assert [point.guarantee for point in found.points] == ["proved"] * len(roots)
        assert_allclose([point.on_b for point in found.points], np.reshape(roots, (-1, 1)) if roots else [], atol=1e-9)
        assert_allclose(found.positions[:, 0], 3 * np.array(roots), atol=1e-9)


def test_a_curve_is_sampled_and_saved(tmp_path):
    ball = cs.sphere(1)
    found = cs.intersect({"ball": ball}, cs.plane([0, 0, 0.6]), tolerance=1e-8, threads=1, gap=None)
    (curve,) = found.curves
    assert curve.closed and curve.error_bound <= found.tolerance == 1e-8 and curve.segments[0].form["type"] == "circle"
    samples = curve.sample(9)
    assert_allclose(np.linalg.norm(np.diff(samples, axis=0), axis=1), 1.6 * math.sin(math.pi / 8))
    assert_allclose(ball(*samples.on_a.T), samples.position, atol=1e-8)
    assert_allclose(curve.evaluate(0.5).position[0], samples.position[4])
    corners = curve.flatten(1e-4).position
    assert np.linalg.norm((corners[1:] + corners[:-1])[:, :2] / 2, axis=1).min() >= 0.8 - 1e-4
    found.save(tmp_path / "cut.json")
    assert json.loads((tmp_path / "cut.json").read_text())["curves"][0]["segments"][0]["a_name"] == "ball"
    assert ElementTree.fromstring(found._repr_svg_()).tag.endswith("svg")
    assert repr(found) == "<Intersection: 1 curve; tolerance 1e-08>"


def test_nodes_overlaps_and_what_is_left_undone():
    (node,) = cs.self_intersect(cs.parametric_curve("t^2 - 1", "t^3 - t", domain=[-2, 2])).points
    assert_allclose([*node.on_a, *node.on_b], [-1, 1])
    (shared,) = cs.intersect(cs.plane().part([[0, 2], [0, 2]]), cs.plane().part([[1, 3], [1, 3]])).overlaps
    assert sum(curve.length for curve in shared.boundary) == pytest.approx(4)
    for pair in [(cs.torus(3, 1), cs.torus(3, 1, axis=[1, 2, 3])), (cs.circle(1), cs.line([0, 0], [2, 0]))]:
        stopped = cs.intersect(*pair, time_limit=0)
        assert stopped.unresolved[0].reason == "time limit" and not stopped.complete and not stopped.disjoint
    with pytest.raises(TypeError, match="no truth value"):
        bool(stopped)
    assert cs.intersect(*pair, memory_limit=1000).complete
    with pytest.raises(cs.OptionError, match="memory_limit"):
        cs.intersect(*pair, memory_limit=0)
    found = cs.intersect(cs.implicit_curve("x^2 + y^2 - 25"), cs.unbounded_line([0, 3], [1, 0]), box=[[0, 9], [0, 9]])
    assert_allclose(found.positions, [[4, 3, 0]], atol=1e-9)


def test_a_file_is_cut_and_measured(bracket, root):
    assert repr(bracket) == "<Model of 7 faces, 1 solid>"
    assert bracket.volumes()[0].mid == pytest.approx(10 * AREA, rel=1e-5)
    cuts = cs.section(bracket, axis=[0, 0, 3], offsets=[2, 5, 20])
    assert [(region.plane, len(region.holes)) for region in cuts.regions] == [(0, 1), (1, 1)] and cuts.complete
    assert all(region.area.mid == pytest.approx(AREA, rel=1e-5) for region in cuts.regions)
    found = cs.distance([10, 11, 5], bracket)
    assert found.lower <= 3 <= found.upper + 1e-14 and found.complete
    assert bracket.shapes[found.on_b.index].kind == "cylinder"
    ring, ball = (cs.read(root / f"examples/{name}.json") for name in ("ring", "ball"))
    assert ring.names == ["ring"] and cs.distance(ring, ball).upper == pytest.approx(2, abs=1e-5)
    assert cs.distance(ring.translated([0, 0, 4]).scaled(1), ball).lower == 0


def test_clashes_of_a_part_with_its_copies(bracket, tmp_path):
    shifts = {"deep": [39, 1, 1], "stacked": [0, 0, -10], "beside": [-40.25, 0, 0], "far": [0, 99, 0]}
    found = cs.clash(bracket, {name: bracket.translated(shift) for name, shift in shifts.items()}, clearance=0.5)
    words = [(finding.relation, finding.b.split("/")[0]) for finding in found.findings]
    assert words == [("clash", "deep"), ("contact", "stacked"), ("near", "beside")]
    assert 0 < found.findings[0].depth <= 1 and 0.25 in found.findings[2].distance and found.complete
    assert not found.clear and cs.clash([bracket, bracket.rotated(math.pi, origin=[-1, 0])]).clear
    found.save(tmp_path / "findings.csv")
    assert len((tmp_path / "findings.csv").read_text().splitlines()) == 4


def test_batches_agree_with_the_formula_of_the_part(bracket):
    points = np.random.default_rng(4).uniform([-5, -5, -5], [25, 25, 15], (4, 50, 3))
    from_hole = np.hypot(points[..., 0] - 10, points[..., 1] - 10) - 4
    walls = np.minimum(points, [40, 20, 10] - points)
    depth, over = np.minimum(walls.min(axis=-1), from_hole), np.minimum(walls[..., :2].min(axis=-1), from_hole) > 0
    found = cs.contains(bracket, points)
    assert np.array_equal(found.inside, depth > 0) and np.array_equal(found.outside, depth < 0)
    assert cs.contains(bracket, [1, 1, 1]) and not found and cs.contains(bracket, [14, 10, 5]).boundary

    nearest = cs.project(bracket, points[depth > 0])
    assert nearest.complete.all() and np.all(nearest.lower <= depth[depth > 0] + 1e-12)
    assert_allclose([nearest.lower, nearest.upper], [depth[depth > 0]] * 2, atol=5e-5)
    assert_allclose(np.linalg.norm(nearest.position - points[depth > 0], axis=1), nearest.upper, atol=1e-9)

    hits, z = cs.cast(bracket, points, [0, 0, -2]), points[..., 2]
    assert hits.complete.all() and hits.proved.all() and not hits.overlaps.any()
    assert_allclose(hits.first, np.where(over & (z > 0), np.where(z > 10, z - 10, z), np.inf))
    assert np.array_equal(np.bincount(hits.ray, minlength=200), (over * np.digitize(z, [0, 10])).ravel())
    assert_allclose(hits.position[:, :2], points.reshape(-1, 3)[hits.ray, :2])


def test_batches_claim_nothing_that_they_have_not_done(bracket):
    points = np.full((3, 3), 5.0)
    assert cs.contains(bracket, points, time_limit=0).unresolved.all()
    assert not cs.cast(bracket, points, [1, 0, 0], time_limit=0).complete.any()
    assert cs.project(bracket, points, time_limit=0).upper.tolist() == [math.inf] * 3
    assert np.isnan(cs.cast(bracket, points, [1, 0, 0], time_limit=0).first).all()
    for shape, start, length in [(cs.cylinder(1, [0, 1]), [1, 0, 5], 4), (bracket, [0, 0, 20], 10)]:
        grazing = cs.cast(shape, start, [0, 0, -1])
        assert grazing.overlaps and grazing.first == pytest.approx(length)
    assert cs.cast(bracket, np.zeros((0, 3)), [1, 0, 0]).first.shape == (0,)


def test_a_face_that_was_not_read_leaves_results_incomplete(root, tmp_path):
    text = (root / "examples/bracket.step").read_text().replace("CYLINDRICAL_SURFACE", "UNKNOWN_SURFACE")
    (tmp_path / "broken.step").write_text(text)
    broken = cs.read(tmp_path / "broken.step")
    pin = cs.line([10, 10, 5], [15, 10, 5])
    assert len(broken.skipped) == 1 and not cs.intersect(broken, pin).curves
    assert not cs.intersect(pin, broken.translated([0, 0, 1])).disjoint and not cs.distance(pin, broken).complete
    assert not cs.cast(broken, [10, 10, 5], [1, 0, 0]).complete
    with pytest.raises(cs.SolidError, match="open at"):
        cs.contains(broken, [1, 1, 1])


def test_bad_calls_raise_typed_errors(bracket, root, tmp_path):
    ball, problem = cs.sphere(1), root / "examples/two-cubics.json"
    (tmp_path / "cut.step").write_text((root / "examples/bracket.step").read_text()[:2000])
    options = {"tolerance": -1, "gap": "wide", "threads": -1, "time_limit": math.nan, "box": [1, 2], "method": "x"}
    for name, value in options.items():
        with pytest.raises(cs.OptionError, match=f"^{name}: "):
            cs.intersect(ball, ball, **{name: value})
    cases = [
        (lambda: cs.intersect(cs.plane(), cs.cylinder(1)), cs.OptionError, "^box: "),
        (lambda: cs.intersect(ball, ball, tol=1), TypeError, "'tol'"),
        (lambda: cs.intersect("a.step", ball), TypeError, "certisect.read"),
        (lambda: cs.intersect([], ball), cs.ShapeError, "at least one"),
        (lambda: cs.intersect([bracket, ball], ball), cs.ShapeError, "one side"),
        (lambda: cs.read(tmp_path / "none.step"), FileNotFoundError, "none.step"),
        (lambda: cs.read(tmp_path / "cut.step"), cs.ReadError, r"cut.step: line \d+"),
        (lambda: cs.read(problem), cs.ReadError, "two sides"),
        (lambda: cs.clash(ball), cs.SolidError, "no inside"),
        (lambda: cs.clash(bracket, clearance=-1), cs.OptionError, "clearance"),
        (lambda: bracket.mirrored([1, 0, 0]), cs.ShapeError, "moved and turned"),
        (lambda: cs.cast(ball, np.eye(3), [[1, 0], [0, 0], [1, 1]]), cs.ShapeError, "ray 1"),
        (lambda: cs.project(ball, [[0, 0, 0], [0, math.nan, 0]]), cs.ShapeError, r"points\[1\]\[1\]"),
        (lambda: cs.section(ball, axis=[0, 0, 0]), cs.ShapeError, "axis"),
        (lambda: cs.section(ball).save(tmp_path / "cut.png"), cs.InputError, "no format"),
        (lambda: cs.section(ball).save(tmp_path / "cut.csv"), cs.InputError, "cannot be written"),
        (lambda: cs.section(ball).curves[0].sample(10**9), cs.ShapeError, "count"),
    ]
    for call, kind, words in cases:
        with pytest.raises(kind, match=words):
            call()
    assert len(cs.intersect(cs.read(problem, side="a"), cs.read(problem, side="b")).points) == 9


def test_a_hit_behind_something_undecided_is_not_the_first():
    # A square never changes sign, so its two planes at x = +-sqrt(2) cannot be proved to be there.
    shapes = [cs.implicit_surface("(x^2 - 2)^2"), cs.sphere(0.5)]
    hits = cs.cast(shapes, [[5, 0, 0], [1, 0, 0]], [-1, 0, 0], box=[[-9, 9]] * 3)
    assert np.isnan(hits.first[0]) and hits.first[1] == pytest.approx(0.5) and not hits.complete.any()


def test_unbounded_shapes_keep_their_parameters_through_a_pickle():
    line = pickle.loads(pickle.dumps(cs.unbounded_line([0, 0, 5], [0, 0, -2])))
    assert [point.on_a[0] for point in cs.intersect(line, cs.sphere(1)).points] == pytest.approx([4, 6])
    pipe = pickle.loads(pickle.dumps(cs.cylinder(2).translated([0, 0, 1])))
    (point,) = cs.intersect(pipe, cs.line([0, 0, 4], [0, 9, 4])).points
    assert point.on_a == pytest.approx((np.pi / 2, 3)) and line.part(0, 9)(2).tolist() == [0, 0, 3]
