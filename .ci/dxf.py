"""Reads the program's DXF files with ezdxf, and holds them against closed forms: dxf.py PROGRAM"""
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import ezdxf
from ezdxf.math import Vec3
from ezdxf.path import make_path

CANS = Path(__file__).parent.parent / "crates/io/tests/files/cans.step"
RADIUS = 25.4


def drawn(folder: Path, *arguments: object) -> list[tuple[str, str, list[Vec3]]]:
    """The kind, the layer and points of each entity."""
    subprocess.run([sys.argv[1], *map(str, arguments), "-o", folder / "out.dxf"], check=True, stdout=subprocess.DEVNULL)
    document = ezdxf.readfile(folder / "out.dxf")
    audit = document.audit()
    assert not audit.errors and not audit.fixes, (audit.errors, audit.fixes)
    entities = list(document.modelspace())
    assert all(entity.dxf.layer in document.layers for entity in entities)
    exact = [e.flattening(1e-4) if hasattr(e, "flattening") else make_path(e).flattening(1e-4) for e in entities]
    return [(entity.dxftype(), entity.dxf.layer, list(points)) for entity, points in zip(entities, exact)]


def length(points: list[Vec3]) -> float:
    return sum(a.distance(b) for a, b in zip(points, points[1:]))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        stack = drawn(folder, "section", CANS, "--plane=0,0,5,0,0,1", "--count=2", "--spacing=30")
        assert [entity[:2] for entity in stack] == [("CIRCLE", "plane_0"), *[("LINE", "plane_0")] * 4, ("CIRCLE", "plane_1")]
        known = 4 * math.pi * RADIUS + 4 * RADIUS + 4 * math.sqrt(RADIUS**2 - 25)
        assert math.isclose(sum(length(entity[2]) for entity in stack), known, rel_tol=1e-5)

        slanted = drawn(folder, "section", CANS, "--plane=0,0,25,0.28,0,0.96", "--shared-once")
        ellipse = [point for kind, _, points in slanted if kind == "SPLINE" for point in points if abs(point.y) < 40]
        assert ellipse and all(math.isclose(math.hypot(p.x, 0.96 * (p.y - 0.28 * 25)), RADIUS, rel_tol=1e-5) for p in ellipse)

        # A quarter of a pipe, seen from both ends and in space.
        pipe = {"type": "cylinder", "radius": 2, "domain": [[0, math.pi / 2], [-1, 1]]}
        (folder / "pipe.json").write_text(json.dumps(pipe))
        (folder / "ball.json").write_text(json.dumps({"type": "sphere", "radius": 2.5, "origin": [0, 0, 2]}))
        runs = [(1, "section", "--plane=0,0,0,0,0,1"), (-1, "section", "--plane=0,0,0,0,0,-1"), (1, "intersect", folder / "ball.json")]
        for side, command, argument in runs:
            ((kind, _, points),) = drawn(folder, command, folder / "pipe.json", argument)
            assert kind == "ARC" and math.isclose(length(points), math.pi, rel_tol=1e-4)
            assert all(side * p.x > -1e-9 and p.y > -1e-9 and math.isclose(p.z, 0.5 * (command == "intersect"), abs_tol=1e-9) for p in points)
    print("5 passed, 0 failed")


if __name__ == "__main__":
    main()
