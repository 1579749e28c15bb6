"""Unions, differences and splits of solids, and solids to start from.

An operand is anything that has solids: a model, a shape of another package, or a list of them, which stands for their
union. What cannot be decided raises `UnresolvedError`, and never gives a wrong solid. Of the options, `tolerance` is
the length below which things are one, and `gap` makes it at least twice itself. Frames are as for `certisect.cylinder`.
"""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Floats, shaped, vector
from ._model import Model, as_shape, native_model
from ._movable import ORIGIN, Z_AXIS
from ._options import Options
from .errors import InputError

__all__ = [
    "Origin",
    "Outcome",
    "Piece",
    "common",
    "cone",
    "cuboid",
    "cylinder",
    "difference",
    "extrusion",
    "imprint",
    "revolution",
    "save",
    "sphere",
    "split",
    "torus",
    "trim",
    "union",
]


class Origin(NamedTuple):
    """A face of the first or second `operand`, 0 or 1: by its place in a `solid`, or in a cutter if that is None."""

    operand: int
    solid: int | None
    face: int


class Outcome(Model):
    """The solids that an operation has made, of which there may be none.

    Every point further than `error_bound` from the boundaries of the input is on the right side of them.
    `origins[solid][face]` lists the faces that a face is made of.
    """

    __slots__ = ("error_bound", "origins")
    error_bound: float
    origins: list[list[list[Origin]]]

    def _mapped(self, matrix: list[list[float]]) -> "Outcome":
        moved = Outcome._of(self._native.transformed(matrix))
        moved.error_bound, moved.origins = self.error_bound, self.origins
        return moved


@dataclass(eq=False, slots=True)
class Piece:
    """A part of the face that has the index `origin`, and a `position` inside it.

    The curves that part the face are within `error_bound` of the boundaries of its pieces.
    """

    face: Model
    origin: int
    position: Floats
    error_bound: float


def _solids(value: object) -> _core.Model:
    return _core.Model.joined([]) if isinstance(value, (list, tuple)) and not value else native_model(value)


def _operate(operation: str, a: _core.Model, b: _core.Model, options: Options) -> Outcome:
    native, error_bound, origins = _core.operate(operation, a, b, options)
    outcome = Outcome._of(native)
    outcome.error_bound = error_bound
    outcome.origins = [[[Origin(*origin) for origin in face] for face in solid] for solid in origins]
    return outcome


def union(a: object, b: object, **options: Unpack[Options]) -> Outcome:
    """The points that are in `a` or in `b`."""
    return _operate("union", _solids(a), _solids(b), options)


def difference(a: object, b: object, **options: Unpack[Options]) -> Outcome:
    """The points that are in `a` and not in `b`. Many tools cost least as one list."""
    return _operate("difference", _solids(a), _solids(b), options)


def common(a: object, b: object, **options: Unpack[Options]) -> Outcome:
    """The points that are in both `a` and `b`."""
    return _operate("common", _solids(a), _solids(b), options)


def split(solids: object, cutter: object, **options: Unpack[Options]) -> Outcome:
    """Cuts each solid into the pieces that the planes, surfaces or faces of `cutter` part."""
    return _operate("split", _solids(solids), native_model(cutter), options)


def imprint(solids: object, **options: Unpack[Options]) -> Outcome:
    """The same solids, with their faces cut wherever they meet another, as a conforming mesh needs."""
    model = _solids(solids)
    return _operate("imprint", model, model, options)


def trim(faces: object, cutter: object, **options: Unpack[Options]) -> list[Piece]:
    """All the pieces into which the planes, surfaces or faces of `cutter` cut some faces or surfaces."""
    pieces = _core.trim(native_model(faces), native_model(cutter), options)
    return [Piece(Model._of(face), origin, np.array(position), bound) for face, origin, position, bound in pieces]


def save(solids: object, path: str | os.PathLike[str]) -> None:
    """Writes solids as STEP AP214 in millimetres. A failure leaves an existing file as it was."""
    if Path(path).suffix.lower() not in (".step", ".stp"):
        raise InputError(f"{os.fspath(path)}: the extension must be .step or .stp", "path")
    _core.save_solids(_solids(solids), path)


def _primitive(
    kind: str,
    frame: tuple[ArrayLike, ArrayLike, ArrayLike | None],
    measures: Sequence[float],
    profile: Sequence[Sequence[object]] = (),
) -> Model:
    origin, axis, x_axis = frame
    place = (vector(origin, "origin"), vector(axis, "axis"), None if x_axis is None else vector(x_axis, "x_axis"))
    loops = [[as_shape(curve)._native for curve in curves] for curves in profile]
    return Model._of(_core.primitive(kind, place, [*measures, 0.0, 0.0][:3], loops))


def cuboid(
    size: ArrayLike, *, origin: ArrayLike = ORIGIN, axis: ArrayLike = Z_AXIS, x_axis: ArrayLike | None = None
) -> Model:
    """The box from `origin` to the corner that has the coordinates `size` in the frame."""
    return _primitive("cuboid", (origin, axis, x_axis), shaped(size, (3,), "size").tolist())


def cylinder(radius: float, height: float, *, origin: ArrayLike = ORIGIN, axis: ArrayLike = Z_AXIS) -> Model:
    """The cylinder from `origin` up to `height` along `axis`."""
    return _primitive("cylinder", (origin, axis, None), [radius, height])


def cone(radii: ArrayLike, height: float, *, origin: ArrayLike = ORIGIN, axis: ArrayLike = Z_AXIS) -> Model:
    """The cone with the `radii` at `origin` and at `height`. One of them may be zero."""
    return _primitive("cone", (origin, axis, None), [*shaped(radii, (2,), "radii").tolist(), height])


def sphere(radius: float, *, origin: ArrayLike = ORIGIN) -> Model:
    """The ball about `origin`."""
    return _primitive("sphere", (origin, Z_AXIS, None), [radius])


def torus(major_radius: float, minor_radius: float, *, origin: ArrayLike = ORIGIN, axis: ArrayLike = Z_AXIS) -> Model:
    """The ring about `axis`, with the middle of its tube at `major_radius` from that."""
    return _primitive("torus", (origin, axis, None), [major_radius, minor_radius])


def extrusion(
    profile: Sequence[Sequence[object]],
    height: float,
    *,
    origin: ArrayLike = ORIGIN,
    axis: ArrayLike = Z_AXIS,
    x_axis: ArrayLike | None = None,
) -> Model:
    """A profile in the frame's plane z = 0, moved up to `height`.

    The profile is a list of closed loops, the outer one and any holes. Each is a list of curves that run head to tail.
    """
    return _primitive("extrusion", (origin, axis, x_axis), [height], profile)


def revolution(
    profile: Sequence[Sequence[object]],
    angle: float = math.tau,
    *,
    origin: ArrayLike = ORIGIN,
    axis: ArrayLike = Z_AXIS,
    x_axis: ArrayLike | None = None,
) -> Model:
    """A profile turned about `axis`. Its x is the distance from the axis, and its y is the height along it."""
    return _primitive("revolution", (origin, axis, x_axis), [angle], profile)
