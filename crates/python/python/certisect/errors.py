"""The exceptions. A file that cannot be opened or written raises the usual `OSError`."""

__all__ = [
    "Error",
    "InputError",
    "IntegrationError",
    "OptionError",
    "ReadError",
    "ShapeError",
    "SolidError",
    "UnresolvedError",
]


class Error(Exception):
    """The base of all exceptions of this package."""

    def __str__(self) -> str:
        return str(self.args[0]) if self.args else ""


class InputError(Error, ValueError):
    """An argument cannot be used. `place` names it, as in `control_points[2][0]`, and may be empty."""

    def __init__(self, message: str, place: str = "") -> None:
        super().__init__(message, place)
        self.place = place


class ShapeError(InputError):
    """The numbers describe no valid shape, or the shape does not suit the operation."""


class OptionError(InputError):
    """A keyword option is out of range, or one that is needed is missing."""


class ReadError(InputError):
    """A file's content cannot be used. `place` is its path, and the message has the line."""


class SolidError(InputError):
    """A solid is needed, and the faces bound none."""


class UnresolvedError(Error, ArithmeticError):
    """A Boolean operation could not decide at `position`, on the `faces` of those names."""

    def __init__(self, message: str, faces: list[str], position: list[float]) -> None:
        super().__init__(message, faces, position)
        self.faces = faces
        self.position = position


class IntegrationError(Error, ArithmeticError):
    """The solutions could not be enclosed beyond `time`."""

    def __init__(self, message: str, time: float) -> None:
        super().__init__(message, time)
        self.time = time
