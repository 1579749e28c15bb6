"""Intersect curves and surfaces, and prove the answer.

>>> import certisect
>>> found = certisect.intersect(certisect.sphere(1), certisect.plane((0, 0, 0.6)))
>>> [(curve.guarantee, curve.closed) for curve in found.curves]
[('proved', True)]

`read` opens files. The calls are `intersect`, `self_intersect`, `section`, `distance`, `clash`, `contains`, `cast`,
`project`, `solve` and `integrate`. `boolean` unites, subtracts and splits solids. Each call releases the GIL, and
Ctrl-C stops it.
"""

from . import _core, boolean
from ._batch import Containment, Hits, Projections, cast, contains, project
from ._clash import Clashes, Finding, clash
from ._construct import (
    circle,
    cone,
    cylinder,
    ellipse,
    implicit_curve,
    implicit_surface,
    line,
    parametric_curve,
    parametric_surface,
    plane,
    ray,
    sphere,
    torus,
    unbounded_line,
)
from ._core import Interval
from ._equations import Event, Root, Solutions, Trajectory, integrate, solve
from ._model import Model, as_shape, read
from ._options import Options
from ._pairs import ClosestPoint, Distance, distance, intersect, section, self_intersect
from ._results import (
    Intersection,
    IntersectionCurve,
    IntersectionPoint,
    Overlap,
    Region,
    Samples,
    Section,
    Segment,
    Unresolved,
)
from ._shapes import Curve, NurbsCurve, NurbsSurface, Point, Shape, Surface
from .errors import Error, InputError, IntegrationError, OptionError, ReadError, ShapeError, SolidError, UnresolvedError

__version__ = _core.VERSION

__all__ = [
    "Clashes",
    "ClosestPoint",
    "Containment",
    "Curve",
    "Distance",
    "Error",
    "Event",
    "Finding",
    "Hits",
    "InputError",
    "IntegrationError",
    "Intersection",
    "IntersectionCurve",
    "IntersectionPoint",
    "Interval",
    "Model",
    "NurbsCurve",
    "NurbsSurface",
    "OptionError",
    "Options",
    "Overlap",
    "Point",
    "Projections",
    "ReadError",
    "Region",
    "Root",
    "Samples",
    "Section",
    "Segment",
    "Shape",
    "ShapeError",
    "SolidError",
    "Solutions",
    "Surface",
    "Trajectory",
    "Unresolved",
    "UnresolvedError",
    "as_shape",
    "boolean",
    "cast",
    "circle",
    "clash",
    "cone",
    "contains",
    "cylinder",
    "distance",
    "ellipse",
    "implicit_curve",
    "implicit_surface",
    "integrate",
    "intersect",
    "line",
    "parametric_curve",
    "parametric_surface",
    "plane",
    "project",
    "ray",
    "read",
    "section",
    "self_intersect",
    "solve",
    "sphere",
    "torus",
    "unbounded_line",
]
