"""Points, curves and surfaces. They are immutable, and valid once they exist."""

from __future__ import annotations

import json
import math
from collections.abc import Callable
from typing import Any, Self, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _export
from ._arrays import Floats, broadcast, finite, floats, natural, row, shaped, spatial, unpacked, vector, wrong_shape
from ._movable import ORIGIN, Z_AXIS, Movable
from .errors import ShapeError


class Shape(Movable):
    """Anything that can be intersected."""

    __slots__ = ("_native",)
    _native: _core.Shape

    def __init__(self) -> None:
        raise TypeError(f"make a {type(self).__name__} with a function such as certisect.line or certisect.sphere")

    @property
    def kind(self) -> str:
        """The representation, named as in the JSON format: `nurbs_curve`, `sphere`, `implicit_surface`."""
        return self._native.type_name()

    @property
    def bounds(self) -> Floats | None:
        """The (3, 2) ranges of a box that is proved to hold the shape. None if it is unbounded or implicit."""
        ranges = self._native.bounds()
        return None if ranges is None else np.array(ranges)

    def to_json(self) -> str:
        """Exactly this shape, as the command line and `read` take it."""
        return self._native.to_json()

    def _like(self, native: _core.Shape) -> Self:
        return cast(Self, wrap(native))

    def _mapped(self, matrix: list[list[float]]) -> Self:
        return self._like(self._native.transformed(matrix))

    def __reduce__(self) -> tuple[Callable[[str], Shape], tuple[str]]:
        return restore, (self.to_json(),)

    def __repr__(self) -> str:
        ranges = " x ".join(f"[{lo:.6g}, {hi:.6g}]" for lo, hi in self._native.domain() or [])
        return f"<{self._description()} {'over ' + ranges if ranges else 'without a domain'}>"

    def _description(self) -> str:
        return f"{type(self).__name__} {self.kind}"


class Point(Shape):
    """A point with two or three coordinates."""

    __slots__ = ()

    def __init__(self, position: ArrayLike) -> None:
        self._native = _core.Shape.from_json(json.dumps({"type": "point", "position": vector(position, "position")}))

    @property
    def position(self) -> Floats:
        """The three coordinates."""
        return np.array(self._native.bounds())[:, 0].copy()

    def __repr__(self) -> str:
        return f"Point({self.position.tolist()})"


class Curve(Shape):
    """A curve of any representation. Evaluation is rounded, and takes arrays of any shape."""

    __slots__ = ()

    @property
    def domain(self) -> tuple[float, float] | None:
        """The range of the parameter, if there is one."""
        ranges = self._native.domain()
        return None if ranges is None else (ranges[0][0], ranges[0][1])

    def __call__(self, t: ArrayLike, order: int = 0) -> Floats:
        """The points at `t`, or their derivatives of order 1 or 2, along a last axis of length 3."""
        values = finite(t, "t")
        return unpacked(self._native.derivatives(values.reshape(-1), _order(order)), *values.shape, 3)

    def part(self, start: float, end: float) -> Self:
        """The part between two parameters, which it keeps. Control points are rounded."""
        return self._like(self._native.part([(start, end)]))

    def split(self, t: float) -> tuple[Self, Self]:
        """The parts before and after `t`. Control points are rounded."""
        before, after = self._native.split(0, t)
        return self._like(before), self._like(after)

    def offset(self, distance: float) -> Curve:
        """The exact offset to the right of a curve of constant z."""
        return cast(Curve, wrap(self._native.offset(distance)))

    def extruded(self, direction: ArrayLike) -> Surface:
        """The surface `curve(u) + v * direction`, for v from 0 to 1. Control points are rounded."""
        return cast(Surface, wrap(self._native.extruded(vector(direction, "direction"))))

    def revolved(self, angle: float = math.tau, *, origin: ArrayLike = ORIGIN, axis: ArrayLike = Z_AXIS) -> Surface:
        """The surface that the curve sweeps as it turns about an axis. Control points are rounded."""
        return cast(Surface, wrap(self._native.revolved(vector(origin, "origin"), vector(axis, "axis"), angle)))


class Surface(Shape):
    """A surface of any representation. Evaluation is rounded, and broadcasts u against v."""

    __slots__ = ()

    @property
    def domain(self) -> Floats | None:
        """The (2, 2) ranges of u and v, if there are any."""
        ranges = self._native.domain()
        return None if ranges is None else np.array(ranges)

    def __call__(self, u: ArrayLike, v: ArrayLike, order: int = 0) -> Floats:
        """The points, as (..., 3). Order 1 gives Su, Sv as (..., 2, 3), and order 2 Suu, Suv, Svv as (..., 3, 3)."""
        pairs = _pairs(u, v)
        data = self._native.derivatives(pairs, _order(order))
        return unpacked(data, *pairs.shape[:-1], *([order + 1] if order else []), 3)

    def normal(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The unit normals along Su x Sv, also at poles. NaN where none is found."""
        pairs = _pairs(u, v)
        return unpacked(self._native.normals(pairs), *pairs.shape[:-1], 3)

    def part(self, ranges: ArrayLike) -> Self:
        """The part within (2, 2) ranges of u and v, which it keeps. Control points are rounded."""
        return self._like(self._native.part(shaped(ranges, (2, 2), "ranges").tolist()))

    def split(self, axis: int, at: float) -> tuple[Self, Self]:
        """The parts before and after a value of u (`axis` 0) or v (`axis` 1). Control points are rounded."""
        before, after = self._native.split(natural(axis, "axis"), at)
        return self._like(before), self._like(after)

    def offset(self, distance: float) -> Surface:
        """The exact offset along Su x Sv."""
        return cast(Surface, wrap(self._native.offset(distance)))


class NurbsCurve(Curve):
    """A B-spline curve from (n, 2) or (n, 3) control points, which are not multiplied by the weights.

    Without `degree` and `knots` it is a Bezier curve on [0, 1]. `knots` has n + degree + 1 entries, or with `periodic`
    the n + 1 of one period. Two less are taken as Rhino's, unless an end is repeated more often than the degree.
    """

    __slots__ = ()

    def __init__(
        self,
        control_points: ArrayLike,
        *,
        degree: int | None = None,
        knots: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        periodic: bool = False,
    ) -> None:
        points = floats(control_points, "control_points")
        if points.ndim != 2 or points.shape[1] not in (2, 3):
            raise wrong_shape(points, "(n, 2) or (n, 3)", "control_points")
        is_bezier = degree is None and knots is None and not periodic
        direction = None if is_bezier else _direction(degree, knots, periodic, "")
        self._native = _core.Shape.spline_curve(points, None if weights is None else row(weights, "weights"), direction)

    @property
    def degree(self) -> int:
        """The polynomial degree."""
        return self._native.net()[0][0][0]

    @property
    def knots(self) -> Floats:
        """A copy of the full knot vector."""
        return unpacked(self._native.net()[0][0][1], -1)

    @property
    def control_points(self) -> Floats:
        """A copy of the control points, with as many coordinates as they were given."""
        directions, points, _ = self._native.net()
        return unpacked(points, directions[0][2], -1)

    @property
    def weights(self) -> Floats | None:
        """A copy of the weights, if there are any."""
        weights = self._native.net()[2]
        return None if weights is None else unpacked(weights, -1)

    def with_knots(self, knots: ArrayLike) -> Self:
        """The same curve to rounding, with more knots."""
        return self._like(self._native.with_knots(0, row(knots, "knots")))

    def flatten(self, tolerance: float) -> Floats:
        """The (n, 3) corners of a polyline whose chords stay within `tolerance` of the curve, rounding aside."""
        return self(unpacked(self._native.flatten(tolerance), -1))

    def to_scipy(self) -> Any:
        """A `scipy.interpolate.BSpline` with the same parameter.

        SciPy has no weights, so a rational curve is fitted, to 1e-12 of its largest coordinate at samples.
        """
        return _export.scipy_spline(self.degree, self.knots, self.control_points, self.weights)

    def to_ocp(self) -> Any:
        """The same curve as an OCP `TopoDS_Edge`."""
        points = spatial(self.control_points, "control_points")
        return _export.ocp_spline(self.degree, self.knots, points, self.weights)

    def _description(self) -> str:
        return f"NurbsCurve of degree {self.degree} with {len(self.control_points)} control points"


class NurbsSurface(Surface):
    """A B-spline surface from (n, m, 3) control points, indexed by u and then v.

    `degree`, `knots` and `periodic` are pairs of what `NurbsCurve` takes. Without them it is a Bezier patch.
    """

    __slots__ = ()

    def __init__(
        self,
        control_points: ArrayLike,
        *,
        degree: tuple[int, int] | None = None,
        knots: tuple[ArrayLike, ArrayLike] | None = None,
        weights: ArrayLike | None = None,
        periodic: tuple[bool, bool] = (False, False),
    ) -> None:
        points = spatial(control_points, "control_points")
        if points.ndim != 3:
            raise wrong_shape(points, "(n, m, 3)", "control_points")
        parts = _pair(degree, "degree"), _pair(knots, "knots"), _pair(periodic, "periodic")
        directions = None
        if degree is not None or knots is not None or any(periodic):
            u, v = (_direction(parts[0][k], parts[1][k], parts[2][k], f"[{k}]") for k in (0, 1))
            directions = u, v
        net = None if weights is None else shaped(weights, points.shape[:2], "weights")
        self._native = _core.Shape.spline_surface(points, net, directions)

    @property
    def degree(self) -> tuple[int, int]:
        """The degrees in u and v."""
        u, v = self._native.net()[0]
        return u[0], v[0]

    @property
    def knots(self) -> tuple[Floats, Floats]:
        """Copies of the full knot vectors."""
        u, v = self._native.net()[0]
        return unpacked(u[1], -1), unpacked(v[1], -1)

    @property
    def control_points(self) -> Floats:
        """A copy of the (n, m, 3) control points."""
        (u, v), points, _ = self._native.net()
        return unpacked(points, u[2], v[2], 3)

    @property
    def weights(self) -> Floats | None:
        """A copy of the (n, m) weights, if there are any."""
        (u, v), _, weights = self._native.net()
        return None if weights is None else unpacked(weights, u[2], v[2])

    def with_knots(self, axis: int, knots: ArrayLike) -> Self:
        """The same surface to rounding, with more knots in u (`axis` 0) or v (`axis` 1)."""
        return self._like(self._native.with_knots(natural(axis, "axis"), row(knots, "knots")))

    def _description(self) -> str:
        rows, columns, _ = self.control_points.shape
        return f"NurbsSurface of degree {self.degree} with {rows} x {columns} control points"


_CLASSES: dict[str, type[Shape]] = {"point": Point, "nurbs_curve": NurbsCurve, "nurbs_surface": NurbsSurface}


def wrap(native: _core.Shape) -> Shape:
    kind = native.type_name()
    shape = object.__new__(_CLASSES.get(kind, Curve if kind.endswith(("curve", "line")) else Surface))
    shape._native = native
    return shape


def restore(text: str) -> Shape:
    """Stored pickles call this by its name."""
    return wrap(_core.Shape.restore(text))


def _order(order: int) -> int:
    if order not in (0, 1, 2):
        raise ShapeError(f"order: {order!r} is not 0, 1 or 2", "order")
    return order


def _pairs(u: ArrayLike, v: ArrayLike) -> Floats:
    return np.stack(broadcast(finite(u, "u"), finite(v, "v"), "u", "v"), axis=-1)


def _pair(value: Any, place: str) -> tuple[Any, Any]:
    try:
        u, v = (None, None) if value is None else value
    except (TypeError, ValueError):
        raise ShapeError(f"{place}: expected a pair, for u and v", place) from None
    return u, v


def _direction(degree: int | None, knots: ArrayLike | None, periodic: bool, axis: str) -> tuple[int, Floats, bool]:
    if degree is None or knots is None:
        place = ("degree" if degree is None else "knots") + axis
        raise ShapeError(f"{place}: a spline needs both a degree and knots", place)
    return natural(degree, f"degree{axis}"), row(knots, f"knots{axis}"), bool(periodic)
