"""Many points or rays in one call. The results are arrays, whose leading axes are those of the input."""

from dataclasses import dataclass
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Flags, Floats, Indices, broadcast, spatial, unpacked
from ._model import counted, native_model
from ._options import Options
from .errors import ShapeError


@dataclass(eq=False, slots=True)
class Hits:
    """Where rays meet shapes: a row for each hit, by `ray` and then nearest first. `ray` counts the flattened input.

    A hit that is not `proved` is a contact, as where a ray grazes or meets an edge. `distance` is along the ray, and
    `parameters` are on the shape `index`. These have an entry for each ray:

    first: The distance of the nearest hit. NaN if that is undecided. Infinity is a proved miss, though of unbounded
        shapes only within the `box`.
    complete: Whether nothing is unresolved or skipped.
    overlaps: Whether it also runs within a shape. That has no row; `intersect` describes it.
    """

    ray: Indices
    distance: Floats
    position: Floats
    error_bound: Floats
    proved: Flags
    index: Indices
    parameters: Floats
    first: Floats
    complete: Flags
    overlaps: Flags

    def __repr__(self) -> str:
        counts = f"{counted(len(self.ray), 'hit')} of {counted(self.first.size, 'ray')}"
        return f"<Hits: {counts}, {np.count_nonzero(~self.complete)} incomplete>"


def cast(shapes: object, origins: ArrayLike, directions: ArrayLike, **options: Unpack[Options]) -> Hits:
    """Finds all the hits of rays. `origins` and `directions` are broadcast against each other.

    The claims are about segments that end, rounded, beyond the shapes. Unbounded shapes need a `box` to end beyond.
    """
    both = broadcast(spatial(origins, "origins"), spatial(directions, "directions"), "origins", "directions")
    rays = np.concatenate(both, axis=-1)
    still = np.flatnonzero(~rays[..., 3:].any(axis=-1))
    if len(still) > 0:
        raise ShapeError(f"directions: that of ray {still[0]} has no length", "directions")
    summaries, hits = _core.cast(native_model(shapes), rays, options)
    summary, rows = unpacked(summaries, *rays.shape[:-1], 4), unpacked(hits, -1, 9)
    counts = summary[..., 0].astype(np.intp).reshape(-1)
    return Hits(
        ray=np.repeat(np.arange(len(counts)), counts),
        distance=rows[:, 0],
        position=rows[:, 1:4],
        error_bound=rows[:, 4],
        proved=rows[:, 5] == 1,
        index=rows[:, 6].astype(np.intp),
        parameters=rows[:, 7:9],
        first=summary[..., 3],
        complete=summary[..., 1] == 1,
        overlaps=summary[..., 2] == 1,
    )


@dataclass(eq=False, slots=True)
class Projections:
    """Each distance is proved to be from `lower` to `upper`, which `position` on the shape `index` attains.

    It is `complete` if the tolerance is met and nothing is skipped. Where no point was found, `index` is -1.
    """

    lower: Floats
    upper: Floats
    position: Floats
    index: Indices
    parameters: Floats
    complete: Flags

    def __repr__(self) -> str:
        return f"<Projections of {counted(self.lower.size, 'point')}, {np.count_nonzero(~self.complete)} incomplete>"


def project(shapes: object, points: ArrayLike, **options: Unpack[Options]) -> Projections:
    """Finds the nearest place on the shapes for each point."""
    places = spatial(points, "points")
    rows = unpacked(_core.project(native_model(shapes), places, options), *places.shape[:-1], 9)
    index = rows[..., 6].astype(np.intp)
    return Projections(rows[..., 0], rows[..., 1], rows[..., 3:6], index, rows[..., 7:9], rows[..., 2] == 1)


@dataclass(eq=False, slots=True)
class Containment:
    """For each point exactly one of these holds. As a truth value it says whether all are proved to be inside.

    `inside` and `outside` are proved, and further than the gap from the boundary. If a part of the input was skipped or
    does not close, no point is proved to be outside.
    """

    inside: Flags
    outside: Flags
    boundary: Flags
    unresolved: Flags

    def __bool__(self) -> bool:
        return bool(self.inside.all())

    def __repr__(self) -> str:
        words = ("inside", "outside", "boundary", "unresolved")
        return f"<Containment: {', '.join(f'{np.count_nonzero(getattr(self, word))} {word}' for word in words)}>"


def contains(solids: object, points: ArrayLike, **options: Unpack[Options]) -> Containment:
    """Tells whether each point is inside one of the solids. Raises `SolidError` if there is none."""
    places = spatial(points, "points")
    codes = unpacked(_core.locate(native_model(solids), places, options), *places.shape[:-1])
    return Containment(codes == 0, codes == 1, codes == 2, codes == 3)
