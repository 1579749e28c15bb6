"""The curves and surfaces of geomdl."""

from typing import Any

import numpy as np

from .._shapes import NurbsCurve, NurbsSurface, Shape
from ..errors import ShapeError


def convert(shape: Any) -> list[Shape] | None:
    if not hasattr(shape, "ctrlpts") or shape.pdimension > 2:
        return None
    weights = np.array(shape.weights) if shape.rational else None
    if shape.pdimension == 1:
        return [NurbsCurve(shape.ctrlpts, degree=shape.degree, knots=shape.knotvector, weights=weights)]
    if shape.trims:
        raise ShapeError("the trims of a geomdl surface cannot be read")
    counts = shape.ctrlpts_size_u, shape.ctrlpts_size_v
    points = np.reshape(shape.ctrlpts, (*counts, -1))
    weights = None if weights is None else weights.reshape(counts)
    return [NurbsSurface(points, degree=shape.degree, knots=shape.knotvector, weights=weights)]
