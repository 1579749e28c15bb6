"""Times Open CASCADE on one surface pair: occt.py PROBLEM.json SECONDS.

Prints {"seconds": least time, "shapes": [curves and points]}, or ends by SIGALRM after SECONDS.
"""
import json
import math
import signal
import sys
import time
from itertools import groupby
from pathlib import Path
from typing import Any

from OCP import Geom, collections, gp
from OCP.GeomConvert import GeomConvert
from OCP.GeomInt import GeomInt_IntSS

Json = dict[str, Any]
RUNS = 5
ENOUGH_SECONDS = 0.5


def array(kind: Any, values: list[Any]) -> Any:
    result = kind(1, len(values))
    for i, value in enumerate(values, 1):
        result.SetValue(i, value)
    return result


def net(kind: Any, rows: list[list[Any]]) -> Any:
    result = kind(1, len(rows), 1, len(rows[0]))
    for i, row in enumerate(rows, 1):
        for j, value in enumerate(row, 1):
            result.SetValue(i, j, value)
    return result


def spline(shape: Json) -> Geom.Geom_Surface:
    points = shape["control_points"]
    counts = [len(points), len(points[0])]
    degrees = shape.get("degree", [n - 1 for n in counts])
    knots = shape.get("knots", [[0.0] * n + [1.0] * n for n in counts])
    runs = [[(float(knot), len(list(run))) for knot, run in groupby(vector)] for vector in knots]
    nets = [net(collections.Array2_gp_Pnt, [[gp.gp_Pnt(*point) for point in row] for row in points])]
    if "weights" in shape:
        nets.append(net(collections.Array2_double, shape["weights"]))
    values = [array(collections.Array1_double, [knot for knot, _ in vector]) for vector in runs]
    repeats = [array(collections.Array1_int, [count for _, count in vector]) for vector in runs]
    return Geom.Geom_BSplineSurface(*nets, *values, *repeats, *degrees)


def elementary(shape: Json) -> Geom.Geom_Surface:
    axis = shape.get("axis", [0, 0, 1])
    least = min(range(3), key=lambda i: abs(axis[i]))
    x_axis = shape.get("x_axis", [float(i == least) for i in range(3)])
    frame = gp.gp_Ax3(gp.gp_Pnt(*shape.get("origin", [0, 0, 0])), gp.gp_Dir(*axis), gp.gp_Dir(*x_axis))
    slant = 1.0
    match shape["type"]:
        case "plane":
            whole = Geom.Geom_Plane(frame)
        case "cylinder":
            whole = Geom.Geom_CylindricalSurface(frame, shape["radius"])
        case "cone":
            whole = Geom.Geom_ConicalSurface(frame, shape["half_angle"], shape["radius"])
            slant = 1 / math.cos(shape["half_angle"])  # its v runs along a ruling, ours along the axis
        case "sphere":
            whole = Geom.Geom_SphericalSurface(frame, shape["radius"])
        case _:
            whole = Geom.Geom_ToroidalSurface(frame, shape["major_radius"], shape["minor_radius"])
    if "domain" not in shape:
        return whole
    (u0, u1), (v0, v1) = shape["domain"]
    return Geom.Geom_RectangularTrimmedSurface(whole, float(u0), float(u1), v0 * slant, v1 * slant)


def curve_json(curve: Geom.Geom_Curve) -> Json:
    if not isinstance(curve, Geom.Geom_BSplineCurve):
        curve = GeomConvert.CurveToBSplineCurve_s(Geom.Geom_TrimmedCurve(curve, curve.FirstParameter(), curve.LastParameter()))
    if curve.IsPeriodic():
        curve.SetNotPeriodic()
    poles = range(1, curve.NbPoles() + 1)
    return {
        "type": "nurbs_curve",
        "degree": curve.Degree(),
        "knots": [curve.Knot(i) for i in range(1, curve.NbKnots() + 1) for _ in range(curve.Multiplicity(i))],
        "control_points": [curve.Pole(i).Coord() for i in poles],
        "weights": [curve.Weight(i) for i in poles],
    }


def main() -> None:
    case = json.loads(Path(sys.argv[1]).read_text())
    a, b = [spline(case[side]) if "control_points" in case[side] else elementary(case[side]) for side in "ab"]
    times: list[float] = []
    while len(times) < RUNS and sum(times) < ENOUGH_SECONDS:
        signal.alarm(int(sys.argv[2]))
        start = time.perf_counter()
        found = GeomInt_IntSS(a, b, case["tolerance"], True, True, True)
        times.append(time.perf_counter() - start)
    curves = [curve_json(found.Line(i)) for i in range(1, found.NbLines() + 1)]
    points = [{"type": "point", "position": found.Point(i).Coord()} for i in range(1, found.NbPoints() + 1)]
    print(json.dumps({"seconds": min(times), "shapes": curves + points}))


if __name__ == "__main__":
    main()
