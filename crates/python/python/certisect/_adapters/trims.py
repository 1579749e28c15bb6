"""Faces from loops in a surface's parameters that nothing has checked.

A face is what an odd number of its loops enclose. That is what was meant only if they neither cross nor nest.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from .. import _core
from .._arrays import Floats
from .._shapes import NurbsCurve, NurbsSurface
from ..errors import ShapeError

# As shares of the domain's longer side: ends that are nearer than the first meet, and loops must keep the second apart.
JOINED = 1e-6
APART = 1e-5


@dataclass(slots=True)
class Loop:
    """Edges, head to tail. What they enclose is cut away if they are a hole, and otherwise all that is kept."""

    edges: list[NurbsCurve]
    is_hole: bool


def trimmed(surface: NurbsSurface, loops: list[Loop]) -> _core.Model:
    domain = np.asarray(surface.domain)
    size = float(np.ptp(domain, axis=1).max())
    polygons = [_polygon(loop, domain, size, index) for index, loop in enumerate(loops)]
    outer = [index for index, loop in enumerate(loops) if not loop.is_hole]
    holes: dict[int, list[int]] = {index: [] for index in outer}
    for i, j in combinations(range(len(loops)), 2):
        if _are_near(loops[i], loops[j], size):
            raise _refusal(j, f"it meets trims[{i}]")
        for inner, around in (i, j), (j, i):
            if _encloses(polygons[around], polygons[inner][0]):
                if loops[around].is_hole or not loops[inner].is_hole:
                    raise _refusal(inner, f"it lies within trims[{around}], and only a hole can, within what is kept")
                holes[around].append(inner)
    if outer:
        faces = [([index, *holes[index]], False) for index in outer]
    else:
        faces = [(list(range(len(loops))), True)]
        for index, polygon in enumerate(polygons):
            if _depth(polygon, domain) < APART * size:
                raise _refusal(index, "the hole reaches the edge of the surface")
    edges = [[edge._native for edge in loop.edges] for loop in loops]
    return _core.bounded_in_parameters(surface._native, [([edges[i] for i in own], bare) for own, bare in faces])


def _refusal(index: int, cause: str) -> ShapeError:
    return ShapeError(f"trims[{index}]: {cause}", f"trims[{index}]")


def _polygon(loop: Loop, domain: Floats, size: float, index: int) -> Floats:
    """Corners whose sides are nearer to the loop than another loop may be. The loop must be simple and closed."""
    lines = [edge.flatten(APART / 4 * size)[:, :2] for edge in loop.edges]
    starts, ends = (np.reshape([line[end] for line in lines], (-1, 2)) for end in (0, -1))
    if not lines or np.abs(np.roll(starts, -1, axis=0) - ends).max() > JOINED * size:
        raise _refusal(index, "its curves do not close, head to tail")
    polygon = np.concatenate(lines)
    if _depth(polygon, domain) < -JOINED * size:
        raise _refusal(index, "it leaves the domain of the surface")
    found = _core.self_intersect(_model(loop), {"gap": 2 * JOINED * size})
    if found.points() or found.curves() or found.unresolved():
        raise _refusal(index, "it meets itself")
    return polygon


def _depth(polygon: Floats, domain: Floats) -> float:
    """How far the corners stay inside the domain."""
    return float(min((polygon - domain[:, 0]).min(), (domain[:, 1] - polygon).min()))


def _model(loop: Loop) -> _core.Model:
    return _core.Model.of([edge._native for edge in loop.edges], [""] * len(loop.edges))


def _are_near(first: Loop, second: Loop, size: float) -> bool:
    found = _core.distance(_model(first), _model(second), {"tolerance": APART * size})
    return found is None or found[0] < APART * size


def _encloses(polygon: Floats, point: Floats) -> bool:
    start = polygon - point
    end = np.roll(start, -1, axis=0)
    is_left = start[:, 0] * end[:, 1] > start[:, 1] * end[:, 0]
    crosses = ((start[:, 1] > 0) != (end[:, 1] > 0)) & (is_left == (end[:, 1] > 0))
    return bool(np.count_nonzero(crosses) % 2)
