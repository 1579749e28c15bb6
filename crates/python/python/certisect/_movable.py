"""The motions that shapes and models share."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import finite, vector, wrong_shape

ORIGIN = (0.0, 0.0, 0.0)
Z_AXIS = (0.0, 0.0, 1.0)


class Movable:
    """Each motion makes a new object, whose coordinates are rounded. Later proofs are about that object."""

    __slots__ = ()

    def _mapped(self, matrix: list[list[float]]) -> Self:
        raise NotImplementedError

    def transformed(self, matrix: ArrayLike) -> Self:
        """The image under a 3 by 4 or 4 by 4 affine matrix, whose last column is the translation."""
        rows = finite(matrix, "matrix")
        if rows.shape != (3, 4) and (rows.shape != (4, 4) or rows[3].tolist() != [0, 0, 0, 1]):
            raise wrong_shape(rows, "(3, 4), or (4, 4) with a last row of 0, 0, 0, 1", "matrix")
        return self._mapped(rows[:3].tolist())

    def translated(self, offset: ArrayLike) -> Self:
        """Shifted by `offset`."""
        return self._mapped(np.column_stack([np.eye(3), vector(offset, "offset")]).tolist())

    def rotated(self, angle: float, *, origin: ArrayLike = ORIGIN, axis: ArrayLike = Z_AXIS) -> Self:
        """Turned anticlockwise by `angle` radians about the line through `origin` along `axis`."""
        return self._mapped(_core.motion("rotation", vector(origin, "origin"), vector(axis, "axis"), angle))

    def scaled(self, factor: float, *, origin: ArrayLike = ORIGIN) -> Self:
        """Enlarged about `origin` by a positive factor."""
        return self._mapped(_core.motion("scaling", vector(origin, "origin"), Z_AXIS, factor))

    def mirrored(self, axis: ArrayLike, *, origin: ArrayLike = ORIGIN) -> Self:
        """Reflected in the plane through `origin` across `axis`."""
        return self._mapped(_core.motion("reflection", vector(origin, "origin"), vector(axis, "axis"), 0.0))
