"""Lines, conics, elementary surfaces, and shapes from expressions.

A frame is an `origin`, an `axis` for z, and an `x_axis`, which is made perpendicular to that. Angles are in radians.
"""

import json
import math
from typing import cast

from numpy.typing import ArrayLike

from . import _core
from ._arrays import finite, shaped
from ._movable import ORIGIN, Z_AXIS
from ._shapes import Curve, NurbsCurve, Shape, Surface, wrap
from .errors import ShapeError


def _build(kind: str, texts: dict[str, object] | None = None, **numbers: ArrayLike | None) -> Shape:
    """The JSON reader checks the fields, which have the names of the arguments."""
    fields = {name: finite(value, name).tolist() for name, value in numbers.items() if value is not None}
    return wrap(_core.Shape.from_json(json.dumps({"type": kind, **fields, **(texts or {})})))


def _turn(heights: ArrayLike | None) -> list[list[float]] | None:
    if heights is None:
        return None
    lo, hi = shaped(heights, (2,), "heights").tolist()
    if lo >= hi:
        raise ShapeError(f"heights: the range from {lo} to {hi} is empty", "heights")
    return [[0.0, math.tau], [lo, hi]]


def line(start: ArrayLike, end: ArrayLike) -> NurbsCurve:
    """The straight segment between two points, over [0, 1]."""
    return cast(NurbsCurve, _build("line", start=start, end=end))


def unbounded_line(origin: ArrayLike, axis: ArrayLike) -> Curve:
    """The whole line through `origin` along `axis`. In a `part`, and against a bounded shape, t is the distance."""
    return cast(Curve, _build("line", origin=origin, axis=axis))


def ray(origin: ArrayLike, direction: ArrayLike, length: float) -> NurbsCurve:
    """The first `length` of a ray, whose parameter is the distance. Its far end is rounded. See also `cast`."""
    return cast(NurbsCurve, _build("ray", origin=origin, direction=direction, length=length))


def circle(
    radius: float,
    *,
    origin: ArrayLike = ORIGIN,
    axis: ArrayLike = Z_AXIS,
    x_axis: ArrayLike | None = None,
    domain: ArrayLike | None = None,
) -> Curve:
    """A circle, or its arc over the angles `domain`."""
    return cast(Curve, _build("circle", radius=radius, origin=origin, axis=axis, x_axis=x_axis, domain=domain))


def ellipse(
    radii: ArrayLike,
    *,
    origin: ArrayLike = ORIGIN,
    axis: ArrayLike = Z_AXIS,
    x_axis: ArrayLike | None = None,
    domain: ArrayLike | None = None,
) -> Curve:
    """The ellipse (a cos t, b sin t, 0) for `radii` (a, b), or its arc over `domain`."""
    return cast(Curve, _build("ellipse", radii=radii, origin=origin, axis=axis, x_axis=x_axis, domain=domain))


def plane(origin: ArrayLike = ORIGIN, axis: ArrayLike = Z_AXIS, *, x_axis: ArrayLike | None = None) -> Surface:
    """The unbounded plane through `origin` across `axis`. Its `part` is a rectangle."""
    return cast(Surface, _build("plane", origin=origin, axis=axis, x_axis=x_axis))


def cylinder(
    radius: float,
    heights: ArrayLike | None = None,
    *,
    origin: ArrayLike = ORIGIN,
    axis: ArrayLike = Z_AXIS,
    x_axis: ArrayLike | None = None,
) -> Surface:
    """The cylinder between two heights along the axis, or unbounded without them. u is the angle, and v the height."""
    shape = _build("cylinder", radius=radius, origin=origin, axis=axis, x_axis=x_axis, domain=_turn(heights))
    return cast(Surface, shape)


def cone(
    radius: float,
    half_angle: float,
    heights: ArrayLike | None = None,
    *,
    origin: ArrayLike = ORIGIN,
    axis: ArrayLike = Z_AXIS,
    x_axis: ArrayLike | None = None,
) -> Surface:
    """The cone with `radius` at height zero. Without `heights` it is both whole nappes."""
    domain = _turn(heights)
    shape = _build("cone", radius=radius, half_angle=half_angle, origin=origin, axis=axis, x_axis=x_axis, domain=domain)
    return cast(Surface, shape)


def sphere(
    radius: float, *, origin: ArrayLike = ORIGIN, axis: ArrayLike = Z_AXIS, x_axis: ArrayLike | None = None
) -> Surface:
    """A sphere, with longitude u and latitude v."""
    return cast(Surface, _build("sphere", radius=radius, origin=origin, axis=axis, x_axis=x_axis))


def torus(
    major_radius: float,
    minor_radius: float,
    *,
    origin: ArrayLike = ORIGIN,
    axis: ArrayLike = Z_AXIS,
    x_axis: ArrayLike | None = None,
) -> Surface:
    """A torus, with u about the axis and v about the tube."""
    radii = {"major_radius": major_radius, "minor_radius": minor_radius}
    return cast(Surface, _build("torus", None, origin=origin, axis=axis, x_axis=x_axis, **radii))


def implicit_curve(*equations: str) -> Curve:
    """The zeros of one expression in x and y, in the plane z = 0, or the common zeros of two in x, y and z."""
    return cast(Curve, _build("implicit_curve", {"equations": equations}))


def implicit_surface(equation: str) -> Surface:
    """The zeros of an expression in x, y and z."""
    return cast(Surface, _build("implicit_surface", {"equation": equation}))


def parametric_curve(x: str, y: str, z: str = "0", *, domain: ArrayLike) -> Curve:
    """The curve whose coordinates are expressions in t, over a range."""
    return cast(Curve, _build("parametric_curve", {"x": x, "y": y, "z": z}, domain=domain))


def parametric_surface(x: str, y: str, z: str, *, domain: ArrayLike) -> Surface:
    """The surface whose coordinates are expressions in u and v, over two ranges."""
    return cast(Surface, _build("parametric_surface", {"x": x, "y": y, "z": z}, domain=domain))
