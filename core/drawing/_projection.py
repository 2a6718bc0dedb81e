"""A fence flattened along one axis, and reduced to the few lines that a drawing needs."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from talusnet.core.drawing._draft import Draft, heading
from talusnet.core.fence import Scene

# Scene axes to page axes.
ELEVATION = np.array([[1.0, 0], [0, -1], [0, 0]])
SECTION = np.array([[0.0, 0], [0, -1], [1, 0]])
PLAN = np.array([[1.0, 0], [0, 0], [0, 1]])

_WIDTHS = {"net": 0.2, "cable": 0.12, "rigid": 0.32, "brake": 0.5}  # ems, in the order of painting


class Projection:
    """One view of a scene. Its lengths are metres along the page's axes until they are drawn on a draft."""

    def __init__(self, scene: Scene, axes: np.ndarray, translate: Callable[[str], str]) -> None:
        self.scene, self.axes, self._translate = scene, axes, translate
        ends = {
            role: np.concatenate([scene.segments[part.segments] for part in scene.parts if part.role == role])
            for role in {part.role for part in scene.parts}
        }
        flat = scene.positions @ axes
        net = _nodes_of(ends["net"])
        self.up = _up_the_fence(scene.positions[net], np.array(scene.net_centre))
        self._outline = None if axes is SECTION else _hull(flat[net])
        self._clips = np.unique(flat[ends["clip"][:, 0]].round(2), axis=0) if "clip" in ends else np.empty((0, 2))
        self._lines = {
            role: _polylines(flat[ends[role]])
            for role in _WIDTHS
            if role in ends and (role != "net" or self._outline is None)
        }
        members = flat[_nodes_of(np.concatenate(list(ends.values())))]
        points = np.vstack([members, *(np.array(support.position) @ axes for support in scene.supports)])
        self.span = np.ptp(points, axis=0)
        self.top = float(scene.positions[net, 1].max())

    def place(self, point: ArrayLike, draft: Draft) -> np.ndarray:
        """Return where a point of the scene falls on `draft`."""
        return np.asarray(point, float) @ self.axes * draft.scale

    def marks(self, draft: Draft, keep: Callable[[np.ndarray], bool]) -> list[tuple[str, np.ndarray, np.ndarray]]:
        """Return the text and ends of the dimensions for whose unit direction `keep` holds. Lengths are true ones."""
        marks = []
        for dimension in self.scene.dimensions:
            run = np.subtract(dimension.end, dimension.start)
            length = float(np.linalg.norm(run))
            if length > 1e-6 and keep(run / length):
                text = f"{self._translate(dimension.label)} {round(length, 2):g} m".strip()
                marks.append((text, self.place(dimension.start, draft), self.place(dimension.end, draft)))
        return marks

    def draw(self, draft: Draft) -> None:
        """Draw the fence and its supports."""
        for support in self.scene.supports:
            if support.kind == "tree" and self.axes is not SECTION:  # there it would hide the net
                self._tree(draft, np.array(support.position))
        if self._outline is not None:
            _hatch(draft, self._outline * draft.scale)
        for role, lines in self._lines.items():
            for line in lines:
                draft.line(line * draft.scale, role, _WIDTHS[role])
        spacing = np.ptp(self._clips[:, 0]) * draft.scale / len(self._clips) if len(self._clips) else 0
        if spacing > 0.2 * draft.em:  # any closer and they would merge into a band
            for clip in self._clips:
                draft.disc(clip * draft.scale, 0.16 * draft.em, "clip")
        for support in self.scene.supports:
            at = self.place(support.position, draft)
            if support.kind == "anchor":
                draft.area(at + draft.em * np.array([(-0.38, -0.2), (0.38, -0.2), (0, 0.5)]), "support")
            elif support.kind != "tree":
                draft.area(at + draft.em * np.array([(-0.45, -0.1), (0.45, -0.1), (0.45, 0.4), (-0.45, 0.4)]), "rigid")

    def _tree(self, draft: Draft, foot: np.ndarray) -> None:
        radius = min(0.03 * self.top + 0.06, 0.25)
        foot = foot + (np.sign(foot[0]) * radius, 0, 0)
        base, half = self.place(foot, draft), max(radius * draft.scale, 0.2 * draft.em)
        if self.axes is PLAN:
            draft.disc(base, 1.3 * half, "tree")
            return
        top = self.place(foot + self.up * 1.15 * (self.top - foot[1]) / self.up[1], draft)
        side = np.array([half, 0])
        draft.area([base - 1.2 * side, base + 1.2 * side, top + 0.85 * side, top - 0.85 * side], "tree")


def _nodes_of(ends: np.ndarray) -> np.ndarray:
    return np.flatnonzero(np.bincount(ends.ravel()))


def _up_the_fence(net: np.ndarray, centre: np.ndarray) -> np.ndarray:
    """Return the unit vector up the plane of the net. The highest node gives it, since a skirt lies out of plane."""
    rise = (net[net[:, 1].argmax()] - centre) * (0, 1, 1)
    return rise / np.linalg.norm(rise)


def _hull(points: np.ndarray) -> np.ndarray:
    """Return the corners of a convex outline, clockwise: the farthest point in each of a ring of directions."""
    farthest = [int((points @ heading(turn)).argmax()) for turn in np.arange(3.0, 360, 6)]
    return points[list(dict.fromkeys(farthest))]


def _polylines(segments: np.ndarray) -> list[np.ndarray]:
    """Return the segments, to the millimetre, without repeats, and joined where one starts at another's end."""
    rounded = (segments * 1000).round().astype(np.int64).reshape(-1, 4)
    rounded = rounded[np.unique(rounded @ (1, 1_000_003, 1_000_003**2, 1_000_003**3), return_index=True)[1]]
    pairs = sorted({tuple(sorted([(a, b), (c, d)])) for a, b, c, d in rounded.tolist() if (a, b) != (c, d)})
    lines: list[list[tuple[int, int]]] = []
    ending_at: dict[tuple[int, int], list[tuple[int, int]]] = {}
    for start, end in pairs:
        line = ending_at.pop(start, None)
        if line is None:
            lines.append(line := [start])
        line.append(end)
        ending_at[end] = line
    return [np.array(line) / 1000 for line in lines]


def _hatch(draft: Draft, outline: np.ndarray) -> None:
    """Draw a convex area as netting. The pattern is a symbol: the real mesh is finer than a page can show."""
    draft.area(outline, "net_fill")
    following = np.roll(outline, -1, axis=0)
    for normal in (heading(45), heading(135)):
        start, end = outline @ normal, following @ normal
        for level in np.arange(start.min(), start.max(), 0.6 * draft.em)[1:]:
            crossed = (start < level) != (end < level)
            share = (level - start[crossed]) / (end - start)[crossed]
            draft.line(outline[crossed] + share[:, None] * (following - outline)[crossed], "net", 0.04)
    draft.line([*outline, outline[0]], "net")
