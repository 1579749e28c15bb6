"""Intersections, sections and distances."""

from dataclasses import dataclass
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Floats, row, vector
from ._model import native
from ._movable import ORIGIN, Z_AXIS
from ._options import Options
from ._results import Intersection, Section, parameters
from .errors import ShapeError


def intersect(a: object, b: object, **options: Unpack[Options]) -> Intersection:
    """Intersects everything in `a` with everything in `b`. For the keywords, see `Options`.

    Each side is a `Shape`, a `Model`, the coordinates of a point, a shape of CadQuery, build123d, OCP, geomdl, rhino3dm
    or SciPy, or a list or mapping of these. Solids count as their faces, so one inside another does not meet it.
    """
    return Intersection(_core.intersect(native(a), native(b), options))


def self_intersect(shapes: object, **options: Unpack[Options]) -> Intersection:
    """Finds where shapes meet themselves or each other. Seams, poles and shared edges are no findings."""
    return Intersection(_core.self_intersect(native(shapes), options))


def section(
    shapes: object,
    origin: ArrayLike = ORIGIN,
    axis: ArrayLike = Z_AXIS,
    *,
    offsets: ArrayLike = 0.0,
    **options: Unpack[Options],
) -> Section:
    """Cuts with the planes across `axis` that are `offsets` along it from `origin`. Their places are rounded."""
    normal, heights = np.array(vector(axis, "axis")), row(offsets, "offsets")
    if len(heights) == 0:
        raise ShapeError("offsets: at least one plane is needed", "offsets")
    origins = vector(origin, "origin") + heights[:, None] * (normal / (np.linalg.norm(normal) or 1.0))
    return Section(_core.section(native(shapes), origins.tolist(), normal.tolist(), options))


@dataclass(eq=False, slots=True)
class ClosestPoint:
    """One end of a `Distance`: the index of its shape, and its place, rounded."""

    index: int
    position: Floats
    parameters: tuple[float, ...] | None


@dataclass(eq=False, slots=True)
class Distance:
    """The least distance is proved to be from `lower` to `upper`, and `on_a` and `on_b` attain the latter.

    `unresolved` says why the two differ by more than the tolerance, if they do. What is `skipped` was not measured.
    """

    lower: float
    upper: float
    on_a: ClosestPoint
    on_b: ClosestPoint
    unresolved: str | None
    skipped: list[str]

    @property
    def complete(self) -> bool:
        """Whether the tolerance is met and nothing is skipped."""
        return not (self.unresolved or self.skipped)


def distance(a: object, b: object, **options: Unpack[Options]) -> Distance:
    """Encloses the least distance. For solids it is that of their faces, also if one lies inside the other.

    Raises `ShapeError` if no point of an implicit shape is found to measure from.
    """
    found = _core.distance(native(a), native(b), options)
    if found is None:
        raise ShapeError("no point was found to measure from; give a box, or more time")
    lower, upper, ends, reason, skipped = found
    on_a, on_b = (ClosestPoint(index, np.array(position), parameters(at)) for index, position, at in ends)
    return Distance(lower, upper, on_a, on_b, reason, skipped)
