"""The draughtsman's tools. They work in page units about the fence's origin; `fitted` then picks scale and place."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from talusnet.core.drawing._sheet import Drawing, Label, Shape

_LETTER_WIDTH = 0.56  # of an average letter, in font sizes; a little wide for most faces
_TEXT_BOX = ((-1, -0.1), (1, -0.1), (1, 0.9), (-1, 0.9))  # in half widths and ems, from the middle of the baseline


def heading(degrees: float) -> np.ndarray:
    """Return the unit vector so many degrees clockwise from the page's right."""
    return np.array([math.cos(math.radians(degrees)), math.sin(math.radians(degrees))])


class Draft:
    """A drawing in the making, at `scale` page units to the metre. Symbols are sized in `em`, the font size."""

    def __init__(self, scale: float, em: float) -> None:
        self.scale, self.em = scale, em
        self.shapes: list[Shape] = []
        self.labels: list[Label] = []

    def line(self, points: ArrayLike, pen: str, width: float = 0.07, *, dashed: bool = False) -> None:
        """Add a line `width` ems wide."""
        self.shapes.append(Shape(points=_pairs(points), pen=pen, width=width * self.em, dashed=dashed))

    def area(self, points: ArrayLike, pen: str) -> None:
        """Add a filled polygon."""
        self.shapes.append(Shape(points=_pairs(points), pen=pen, filled=True))

    def disc(self, centre: np.ndarray, radius: float, pen: str) -> None:
        """Add a filled circle."""
        sides = 32 if radius > self.em / 2 else 10
        self.area([centre + radius * heading(360 * side / sides) for side in range(sides)], pen)

    def arrowhead(self, tip: np.ndarray, direction: np.ndarray, pen: str, size: float = 0.55) -> None:
        """Add an arrowhead `size` ems long that points along a unit vector."""
        back = size * self.em * direction
        side = 0.28 * np.array([-back[1], back[0]])
        self.area([tip, tip - back + side, tip - back - side], pen)

    def arc(self, centre: np.ndarray, radius: float, start: float, end: float, pen: str) -> None:
        """Add an arc between two headings."""
        self.line([centre + radius * heading(turn) for turn in np.linspace(start, end, 13)], pen)

    def write(self, text: str, at: ArrayLike, anchor: str = "middle", rotation: float = 0, pen: str = "text") -> None:
        """Add a label."""
        x, y = np.asarray(at, float).tolist()
        self.labels.append(Label(text=text, x=x, y=y, anchor=anchor, rotation=rotation, pen=pen))

    def text_width(self, text: str) -> float:
        """Return about how wide `text` will be."""
        return _LETTER_WIDTH * self.em * len(text)

    def dimensions(self, marks: Sequence[tuple[str, np.ndarray, np.ndarray]], outward: np.ndarray, edge: float) -> None:
        """Add dimension lines in rows that start `edge` along the unit vector `outward`, the shortest innermost."""
        along = np.array([outward[1], -outward[0]])
        if along @ (1, -0.5) < 0:  # so that text reads from the left, or from below
            along = -along
        up = np.array([along[1], -along[0]])
        rows: list[list[tuple[float, float]]] = []
        blanks = []
        for text, start, end in sorted(marks, key=lambda mark: abs((mark[2] - mark[1]) @ along)):
            first, last = sorted((start, end), key=lambda point: point @ along)
            low, high = first @ along, last @ along
            middle, half = (low + high) / 2, self.text_width(text) / 2
            taken = min(low + 1e-6, middle - half), max(high - 1e-6, middle + half)
            free = (n for n, row in enumerate(rows) if all(b <= taken[0] or a >= taken[1] for a, b in row))
            number = next(free, len(rows))
            if number == len(rows):
                rows.append([])
            rows[number].append(taken)
            level = (edge + self.em * (1.75 * number + (1.8 if up @ outward < 0 else 0.9))) * outward
            ends = [level + low * along, level + high * along]
            self.line(ends, "dimension")
            for point, foot, direction in zip((first, last), ends, (-along, along), strict=True):
                self.line([point + 0.3 * self.em * outward, foot + 0.3 * self.em * outward], "dimension", 0.04)
                self.arrowhead(foot, direction, "dimension", min(0.55, (high - low) / self.em / 2.5))
            base = level + middle * along + 0.4 * self.em * up
            self.write(text, base, rotation=math.degrees(math.atan2(along[1], along[0])))
            if 2 * half > high - low:
                blanks.append([base + x * half * along + y * self.em * up for x, y in _TEXT_BOX])
        for blank in blanks:  # keeps extension lines from striking through a text wider than its dimension
            self.area(blank, "paper")

    def extent(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the top left and bottom right corners of all that is drawn."""
        points: list[ArrayLike] = [point for shape in self.shapes for point in shape.points]
        for label in self.labels:
            width, along = self.text_width(label.text), heading(label.rotation)
            start = (label.x, label.y) - {"start": 0, "middle": 0.5, "end": 1}[label.anchor] * width * along
            down = heading(label.rotation + 90) * self.em
            points += [start + x * along + y * down for x in (0, width) for y in (-0.85, 0.25)]
        corners = np.array(points)
        return corners.min(axis=0), corners.max(axis=0)


def fitted(title: str, draw: Callable[[Draft], None], span: np.ndarray, page: np.ndarray, em: float) -> Drawing:
    """Return what `draw` makes, centred on the page at about the largest scale that fits.

    `span` is the subject's own width and height in m. Lettering does not grow with it, so the scale is found by trial.
    """
    span, room = np.maximum(span, 0.1), np.maximum(page - em, 1.0)
    scale = float((room / span).min())
    for _ in range(8):
        draft = Draft(scale, em)
        draw(draft)
        low, high = draft.extent()
        excess = float(((high - low) / room).max())
        if excess <= 1:
            break
        scale *= max(0.99 / excess**1.2, 0.4)
    # On a page too small even for the lettering, everything shrinks together.
    shrink = 1 / max(excess, 1.0)
    shift = page / 2 - shrink * (low + high) / 2
    return Drawing(
        title=title,
        width=float(page[0]),
        height=float(page[1]),
        font_size=em * shrink,
        shapes=tuple(
            replace(shape, points=_pairs(shrink * np.array(shape.points) + shift), width=shrink * shape.width)
            for shape in draft.shapes
        ),
        labels=tuple(
            replace(label, x=float(shrink * label.x + shift[0]), y=float(shrink * label.y + shift[1]))
            for label in draft.labels
        ),
    )


def _pairs(points: ArrayLike) -> tuple[tuple[float, float], ...]:
    return tuple((x, y) for x, y in np.asarray(points, float).tolist())
