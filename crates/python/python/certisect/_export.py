"""Curves as the objects of SciPy and OCP, which are imported only here and on demand."""

from typing import Any

import numpy as np

from ._arrays import Floats
from .errors import ShapeError

FIT_DEGREE = 7
FIT_TOLERANCE = 1e-12
# Each round halves the spans that miss. An arc of a circle takes four or five.
FIT_ROUNDS = 40
MOST_FIT_SPANS = 200_000


def scipy_spline(degree: int, knots: Floats, points: Floats, weights: Floats | None) -> Any:
    from scipy.interpolate import BSpline, make_interp_spline

    if weights is None or np.all(weights == weights[0]):
        return BSpline(knots, points, degree)
    homogeneous = BSpline(knots, np.column_stack([points * weights[:, None], weights]), degree)

    def curve(t: Floats) -> Floats:
        values: Floats = homogeneous(t)
        return values[..., :-1] / values[..., -1:]

    # Chebyshev's extreme points are the nodes, and the fit is measured between them.
    shares = (1 - np.cos(np.linspace(0, np.pi, 2 * FIT_DEGREE + 1))) / 2
    breaks = np.unique(knots[degree : len(points) + 1])
    for _ in range(FIT_ROUNDS):
        places = breaks[:-1, None] + np.diff(breaks)[:, None] * shares
        nodes = np.append(places[:, :-1:2], breaks[-1])
        if len(breaks) > MOST_FIT_SPANS or np.any(np.diff(nodes) <= 0):
            break
        joints = np.concatenate([breaks[:1], np.repeat(breaks, FIT_DEGREE), breaks[-1:]])
        spline = make_interp_spline(nodes, curve(nodes), FIT_DEGREE, joints)
        misses = np.abs(spline(places) - curve(places)).max(axis=(1, 2)) > FIT_TOLERANCE * np.abs(points).max()
        if not misses.any():
            return spline
        breaks = np.union1d(breaks, places[misses, FIT_DEGREE])
    raise ShapeError("weights: no polynomial spline was found that follows this curve", "weights")


def ocp_spline(degree: int, knots: Floats, points: Floats, weights: Floats | None) -> Any:
    from OCP.Geom import Geom_BSplineCurve
    from OCP.gp import gp_Pnt

    try:
        from OCP.TColgp import TColgp_Array1OfPnt as Points
        from OCP.TColStd import TColStd_Array1OfInteger as Counts
        from OCP.TColStd import TColStd_Array1OfReal as Reals
    except ImportError:
        # OCP 8 has moved them.
        from OCP.collections import Array1_double as Reals
        from OCP.collections import Array1_gp_Pnt as Points
        from OCP.collections import Array1_int as Counts

    def filled(kind: Any, items: list[Any]) -> Any:
        array = kind(1, len(items))
        for index, item in enumerate(items, 1):
            array.SetValue(index, item)
        return array

    breaks, counts = np.unique(knots, return_counts=True)
    if degree > Geom_BSplineCurve.MaxDegree_s() or np.any(counts[1:-1] > degree) or counts.max() > degree + 1:
        raise ShapeError("Open CASCADE takes no degree above 25, and no knot that is repeated more than the degree")
    poles = filled(Points, [gp_Pnt(*point) for point in points.tolist()])
    scales = filled(Reals, [1.0] * len(points) if weights is None else weights.tolist())
    return _edge(
        Geom_BSplineCurve(poles, scales, filled(Reals, breaks.tolist()), filled(Counts, counts.tolist()), degree)
    )


def ocp_form(form: dict[str, Any]) -> Any:
    from OCP.gp import gp_Ax2, gp_Circ, gp_Dir, gp_Pnt

    if form["type"] == "line":
        return _edge(gp_Pnt(*form["start"]), gp_Pnt(*form["end"]))
    frame = gp_Ax2(gp_Pnt(*form["center"]), gp_Dir(*form["axis"]), gp_Dir(*form["x_axis"]))
    return _edge(gp_Circ(frame, form["radius"]), 0.0, form["angle"])


def _edge(*geometry: Any) -> Any:
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge

    builder = BRepBuilderAPI_MakeEdge(*geometry)
    if not builder.IsDone():
        raise ShapeError(f"Open CASCADE makes no edge of this curve: {builder.Error().name}")
    return builder.Edge()
