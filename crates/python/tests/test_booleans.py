import math

import build123d as bd
import pytest

import certisect
from certisect import boolean


def volume(model):
    return sum((own.lo + own.hi) / 2 for own in model.volumes())


def test_a_drilled_plate_is_read_by_open_cascade_and_by_us(tmp_path):
    drills = [boolean.cylinder(1, 2, origin=(x, 2, 0)) for x in (2, 5, 8)]
    plate = boolean.difference(boolean.cuboid((10, 4, 2)), drills)
    assert volume(plate) == pytest.approx(80 - 6 * math.pi, rel=1e-5) and plate.error_bound < 1e-3
    assert sorted(face[0].solid for face in plate.origins[0] if face[0].operand == 1) == [0, 1, 2]

    boolean.save(plate.translated((1, 2, 3)), tmp_path / "plate.step")
    theirs = bd.import_step(tmp_path / "plate.step")
    assert theirs.is_valid and theirs.volume == pytest.approx(80 - 6 * math.pi) and len(theirs.faces()) == 9
    assert pytest.approx(3) == theirs.bounding_box().min.Z
    assert boolean.difference(certisect.read(tmp_path / "plate.step"), plate.translated((1, 2, 3))).solids == []


def test_shapes_of_other_packages_and_empty_results_are_operands():
    ball = bd.Sphere(2)
    nothing = boolean.common(ball, boolean.sphere(1, origin=(9, 0, 0)))
    assert volume(boolean.difference(boolean.union(nothing, ball), [])) == pytest.approx(32 * math.pi / 3, rel=1e-5)


def test_splits_imprints_and_trims():
    ring = boolean.revolution([[certisect.circle(1, origin=(3, 0, 0))]])
    halves = boolean.split(ring, certisect.plane((0, 0, 0)))
    assert [own.lo for own in halves.volumes()] == pytest.approx([3 * math.pi**2] * 2, rel=1e-4)

    stack = boolean.imprint([boolean.cuboid((4, 4, 1)), boolean.cone((1, 0), 1, origin=(2, 2, 1))])
    assert [len(faces) for faces in stack.origins] == [7, 2]

    pieces = boolean.trim(certisect.sphere(1), certisect.plane((0, 0, 0.6)))
    assert sorted(piece.position[2] > 0.6 for piece in pieces) == [False, True]


def test_errors_name_the_place():
    with pytest.raises(certisect.ShapeError, match="radius"):
        boolean.sphere(-1)
    with pytest.raises(certisect.SolidError):
        boolean.union(certisect.sphere(1), boolean.sphere(1))
    with pytest.raises(certisect.UnresolvedError) as caught:
        boolean.union(boolean.sphere(1), boolean.torus(1, 0.5), time_limit=0)
    assert len(caught.value.position) == 3
