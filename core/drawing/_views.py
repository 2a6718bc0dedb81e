"""The three views. Sizes are in page units; `translate` is applied to every word before the layout is made."""

import math
from collections.abc import Callable

import numpy as np

from talusnet.core.drawing._draft import Draft, fitted, heading
from talusnet.core.drawing._projection import ELEVATION, PLAN, SECTION, Projection
from talusnet.core.drawing._sheet import Drawing
from talusnet.core.fence import Scene

_DOWN, _RIGHT = np.array([0.0, 1.0]), np.array([1.0, 0.0])


def draw_elevation(
    scene: Scene,
    *,
    width: float = 480,
    height: float = 220,
    font_size: float = 9,
    translate: Callable[[str], str] = str,
) -> Drawing:
    """Return the fence seen from downslope, so that 'across' grows to the right."""
    view = Projection(scene, ELEVATION, translate)

    def draw(draft: Draft) -> None:
        view.draw(draft)
        low, high = draft.extent()
        if scene.ground_slope is not None:
            _ground(draft, np.array([low[0] - draft.em / 2, 0]), np.array([high[0] + draft.em / 2, 0]))
        high = draft.extent()[1]
        draft.dimensions(view.marks(draft, _runs_along), _DOWN, high[1])
        draft.dimensions(view.marks(draft, lambda run: abs(run @ view.up) > 0.999), _RIGHT, high[0])

    return fitted(translate("Elevation, from downslope"), draw, view.span, np.array([width, height]), font_size)


def draw_plan(
    scene: Scene,
    *,
    width: float = 480,
    height: float = 220,
    font_size: float = 9,
    translate: Callable[[str], str] = str,
) -> Drawing:
    """Return the fence seen from above, with upslope at the top."""
    view = Projection(scene, PLAN, translate)

    def draw(draft: Draft) -> None:
        view.draw(draft)
        low, high = draft.extent()
        draft.write(translate("upslope"), (0, low[1] - 0.7 * draft.em), pen="dimension")
        draft.dimensions(view.marks(draft, _runs_along), _DOWN, high[1])
        draft.dimensions(view.marks(draft, lambda run: abs(run[2]) > 0.9999), -_RIGHT, -low[0])

    return fitted(translate("Plan"), draw, view.span, np.array([width, height]), font_size)


def draw_section(
    scene: Scene,
    *,
    width: float = 300,
    height: float = 220,
    font_size: float = 9,
    angle: float | None = None,
    block_radius: float | None = None,
    translate: Callable[[str], str] = str,
) -> Drawing:
    """Return the fence seen along its length, with downslope to the right.

    A block on its way to the centre of the net shows how angles are measured. Give `angle`, in degrees below the
    horizontal, to show a particular impact, and `block_radius`, in m, to draw the block to scale.
    """
    view = Projection(scene, SECTION, translate)
    lean = math.degrees(math.atan2(view.up[2], view.up[1]))
    slope = scene.ground_slope

    def draw(draft: Draft) -> None:
        view.draw(draft)
        outward = heading(lean)
        edge = max(np.dot(point, outward) for shape in draft.shapes for point in shape.points)
        centre = view.place(scene.net_centre, draft)
        radius = (block_radius or view.top / 12) * draft.scale
        text = translate("Angle") + ("" if angle is None else f" {round(angle, 1):g}°")
        _approach(draft, centre, radius, max(slope or 0, 30) if angle is None else angle, text)
        _lean(draft, view, lean, f"{translate('Lean')} {round(lean, 1) + 0:g}°")
        low, high = draft.extent()
        if slope is not None:
            _slope(draft, slope, low[0], max(high[0], edge + 5 * draft.em), f"{translate('Slope')} {slope:g}°")
        _section_dimensions(draft, view, outward, edge)
        if slope is None:
            below = (low[0] + high[0]) / 2, draft.extent()[1][1] + 1.3 * draft.em
            draft.write(translate("no ground modelled"), below, pen="dimension")

    return fitted(translate("Section"), draw, view.span, np.array([width, height]), font_size)


def _runs_along(run: np.ndarray) -> bool:
    return bool(abs(run[0]) > 0.999)


def _section_dimensions(draft: Draft, view: Projection, outward: np.ndarray, edge: float) -> None:
    """Mark lengths up the fence on its downslope side, and each other length in the section's plane below itself."""
    draft.dimensions(view.marks(draft, lambda run: abs(run @ view.up) > 0.999), outward, edge)
    groups: dict[int, list[tuple[str, np.ndarray, np.ndarray]]] = {}
    for mark in view.marks(draft, lambda run: abs(run[0]) < 0.01 and abs(run @ view.up) <= 0.999):
        text, start, end = mark
        run = end - start
        if abs(run[1]) < 1e-6:  # a horizontal distance is marked from the ground below or above its ends
            fall = math.tan(math.radians(view.scene.ground_slope or 0))
            mark = text, start[0] * np.array([1, fall]), end[0] * np.array([1, fall])
        groups.setdefault(round(math.degrees(math.atan2(run[1], run[0])) + 90) % 180, []).append(mark)
    for turn, marks in groups.items():
        below = heading(turn)
        draft.dimensions(marks, below, max(point @ below for mark in marks for point in mark[1:]) + 0.5 * draft.em)


def _ground(draft: Draft, start: np.ndarray, end: np.ndarray) -> None:
    draft.line([start, end], "ground", 0.11)
    length = float(np.linalg.norm(end - start))
    along = (end - start) / length
    stroke = 0.4 * draft.em * (np.array([-along[1], along[0]]) - along)
    for distance in np.arange(0.5 * draft.em, length, 0.6 * draft.em):
        draft.line([start + distance * along, start + distance * along + stroke], "ground", 0.05)


def _slope(draft: Draft, slope: float, left: float, right: float, text: str) -> None:
    downhill = heading(slope)
    toe = downhill * (right + draft.em) / downhill[0]
    _ground(draft, downhill * (left - draft.em / 2) / downhill[0], toe)
    if slope:
        draft.line([toe, toe - 4 * draft.em * _RIGHT], "dimension", dashed=True)
        draft.arc(toe, 3.2 * draft.em, 180, 180 + slope, "dimension")
    draft.write(text, toe + (0, 1.4 * draft.em), "end")


def _lean(draft: Draft, view: Projection, lean: float, text: str) -> None:
    """Mark the lean at the top of the net, between the fence's own line and the vertical."""
    centre = np.array(view.scene.net_centre)
    top = view.place(centre + view.up * (view.top - centre[1]) / view.up[1], draft)
    reach = max(2.6 * draft.em, 0.17 * view.top * draft.scale) if abs(lean) > 0.05 else 0.16 * view.top * draft.scale
    if abs(lean) > 0.05:
        for turn in (-90, lean - 90):
            draft.line([top, top + reach * heading(turn)], "dimension", dashed=True)
        draft.arc(top, 0.85 * reach, -90, lean - 90, "dimension")
    draft.write(text, top - (0, reach + 0.5 * draft.em))


def _approach(draft: Draft, target: np.ndarray, radius: float, angle: float, text: str) -> None:
    """Draw a block whose path leads to `target`, and the angle between that path and the horizontal."""
    direction = heading(angle)
    arm = radius + 3 * draft.em
    centre = target - direction * max(arm + 2 * draft.em, 3 * radius)
    draft.disc(centre, radius, "block")
    draft.line([centre, target - 0.6 * draft.em * direction], "path", 0.13)
    draft.arrowhead(target - 0.15 * draft.em * direction, direction, "path", 0.9)
    draft.line([centre, centre + arm * _RIGHT], "path", dashed=True)
    draft.arc(centre, arm - 0.7 * draft.em, 0, angle, "path")
    above = -radius - 0.4 * draft.em if angle >= 0 else radius + 1.1 * draft.em
    draft.write(text, centre + (arm - 0.7 * draft.em, above), "end", pen="path")
