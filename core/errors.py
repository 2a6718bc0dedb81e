"""The one error that bad input raises."""

from os import PathLike


class InputError(ValueError):
    """Input that cannot be used. The message says what was found and what to do; the attributes say where.

    `field` is a dotted path into the study (`fence.mesh.wire_diameter`), so that a view can mark the field.
    """

    def __init__(
        self,
        message: str,
        *,
        field: str | None = None,
        path: str | PathLike[str] | None = None,
        line: int | None = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        self.field = field
        self.path = path
        self.line = line

    def __str__(self) -> str:
        place = [str(part) for part in (self.path, self.line and f"line {self.line}", self.field) if part]
        return f"{', '.join(place)}: {self.message}" if place else self.message
