"""The shapes of other packages. Each is known by where its class comes from, so none is imported unasked."""

from collections.abc import Callable
from typing import Any

from . import from_geomdl, from_ocp, from_rhino, from_scipy

_ADAPTERS: dict[str, Callable[[Any], object]] = {
    "OCP": from_ocp.convert,
    "build123d": from_ocp.convert,
    "cadquery": from_ocp.convert,
    "geomdl": from_geomdl.convert,
    "rhino3dm": from_rhino.convert,
    "scipy": from_scipy.convert,
}


def convert(value: object) -> object:
    """A shape, a native model, or a list or dict of what is yet to be converted. None if the value is no shape."""
    packages = (kind.__module__.partition(".")[0] for kind in type(value).__mro__)
    adapter = next((_ADAPTERS[package] for package in packages if package in _ADAPTERS), None)
    return None if adapter is None else adapter(value)
