"""Models, and turning whatever a caller holds into something that the native module takes."""

from __future__ import annotations

import os
from collections.abc import Mapping
from numbers import Real
from typing import Literal, Self

import numpy as np

from . import _adapters, _core
from ._arrays import Floats
from ._movable import Movable
from ._shapes import Point, Shape, wrap
from .errors import ShapeError

Native = _core.Shape | _core.Model


class Model(Movable):
    """Untrimmed shapes, or trimmed faces that are sewn into solids. It is set up once, and serves any number of calls.

    It is made from anything that `intersect` takes. The keys of a mapping become the names of its shapes, or the
    prefixes of its solids' names. Faces can be moved and turned, but not scaled or mirrored.
    """

    __slots__ = ("_native",)
    _native: _core.Model

    def __init__(self, shapes: object) -> None:
        self._native = native_model(shapes)

    @classmethod
    def _of(cls, native: _core.Model) -> Self:
        model = object.__new__(cls)
        model._native = native
        return model

    def _mapped(self, matrix: list[list[float]]) -> Self:
        return self._of(self._native.transformed(matrix))

    @property
    def shapes(self) -> list[Shape]:
        """The shapes that `a_index` and `b_index` count. For faces they are the untrimmed surfaces."""
        return [wrap(shape) for shape in self._native.shapes()]

    @property
    def names(self) -> list[str]:
        """A name for each shape or face, which may be empty."""
        return self._native.names()

    @property
    def solids(self) -> list[str]:
        """The names of the solids."""
        return self._native.solids()

    @property
    def skipped(self) -> list[str]:
        """What the file holds but could not be used. Unless this is empty, no result for the model is complete."""
        return self._native.skipped()

    @property
    def bounds(self) -> Floats | None:
        """The (3, 2) ranges of a box that is proved to hold the model. None if a shape is unbounded."""
        ranges = self._native.bounds()
        return None if ranges is None else np.array(ranges)

    def volumes(self) -> list[_core.Interval]:
        """Encloses the volume of each solid, given that its faces do not cross each other."""
        return self._native.volumes()

    def __repr__(self) -> str:
        shapes = counted(len(self.names), "face" if self._native.has_faces() else "shape")
        solids = f", {counted(len(self.solids), 'solid')}" if self._native.has_faces() else ""
        return f"<Model of {shapes}{solids}{f', {len(self.skipped)} skipped' if self.skipped else ''}>"


def read(path: str | os.PathLike[str], *, side: Literal["a", "b"] | None = None) -> Model:
    """Reads a STEP, IGES, BPT or JSON file. STEP and IGES lengths come in millimetres.

    `side` chooses from a JSON problem that has two. The options that it states become the defaults of later calls.
    """
    return Model._of(_core.Model.read(path, side))


def as_shape(value: object) -> Shape:
    """The one curve, surface or point that an object of another package stands for, so that it has our methods."""
    side = native(value)
    if not isinstance(side, _core.Shape):
        raise ShapeError("this is several shapes or has trimmed faces; use certisect.Model")
    return wrap(side)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def native(value: object) -> Native:
    if isinstance(value, (Shape, Model)):
        return value._native
    if isinstance(value, Mapping):
        return _joined([(str(name), native(item)) for name, item in value.items()])
    if isinstance(value, (list, tuple)) or (isinstance(value, np.ndarray) and value.ndim > 0):
        if len(value) > 0 and all(isinstance(item, Real) for item in value):
            return Point(value)._native
        return _joined([("", native(item)) for item in value])
    converted = _adapters.convert(value)
    if converted is None:
        hint = "; certisect.read opens a file" if isinstance(value, (str, os.PathLike)) else ""
        raise TypeError(f"{type(value).__name__} is no shape that certisect knows{hint}")
    if isinstance(converted, _core.Model):
        return converted
    return native(converted[0] if isinstance(converted, list) and len(converted) == 1 else converted)


def native_model(value: object) -> _core.Model:
    side = native(value)
    return side if isinstance(side, _core.Model) else _core.Model.of([side], [""])


def _joined(members: list[tuple[str, Native]]) -> _core.Model:
    # An empty list is nearly always a mistake, and would be proved disjoint from everything.
    if not members:
        raise ShapeError("at least one shape is needed")
    faces = [(name, member) for name, member in members if isinstance(member, _core.Model) and member.has_faces()]
    if 0 < len(faces) < len(members):
        raise ShapeError("trimmed faces and untrimmed shapes cannot be on one side")
    if faces:
        return _core.Model.joined([(name and f"{name}/", member) for name, member in faces])
    shapes, names = list[_core.Shape](), list[str]()
    for name, member in members:
        shapes += [member] if isinstance(member, _core.Shape) else member.shapes()
        names += [name] if isinstance(member, _core.Shape) else [name or own for own in member.names()]
    return _core.Model.of(shapes, names)
