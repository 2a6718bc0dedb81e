import itertools
import math
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from talusnet.core.drawing import draw_elevation, draw_plan, draw_section
from talusnet.core.fence import Dimension, Ground, PostFence, TreeFence
from talusnet.core.impact import Setup, fence_scene


def scene_of(*, lean=0.0, ground=None):
    return fence_scene(Setup(fence=TreeFence(tree_spacing=6, bar_offset=1, height=2, lean=lean), ground=ground))


def points_of(drawing, pen):
    return np.array([point for shape in drawing.shapes if shape.pen == pen for point in shape.points])


def texts_of(drawing):
    return [label.text for label in drawing.labels]


def inclination(line):
    """Degrees below the page's horizontal."""
    (x0, y0), (x1, y1) = line[0], line[-1]
    return math.degrees(math.atan2(y1 - y0, x1 - x0))


def test_elevation_is_to_scale_and_gives_true_lengths():
    drawing = draw_elevation(scene_of(lean=30))
    width, height = np.ptp(points_of(drawing, "net_fill"), axis=0)
    # The mesh is a whole number of hexagons, so it fills its frame to within one of them.
    assert height / width == pytest.approx(2 * math.cos(math.radians(30)) / 4, rel=0.05)
    assert {"6 m", "2 m"} <= {" ".join(text.split()[-2:]) for text in texts_of(drawing)}


def test_each_dimension_line_is_as_long_as_its_text_says():
    marks = (
        Dimension(label="A", start=(-3, 0, 0), end=(3, 0, 0)),
        Dimension(label="B", start=(-3, 0, 0), end=(-1.5, 0, 0)),
    )
    drawing = draw_plan(replace(scene_of(), dimensions=marks))
    lines = [shape.points for shape in drawing.shapes if shape.pen == "dimension" and not shape.filled]
    short, long = sorted(abs(end[0] - start[0]) for start, end in lines if start[1] == pytest.approx(end[1]))
    assert short / long == pytest.approx(1.5 / 6)
    assert {"A 6 m", "B 1.5 m"} <= set(texts_of(drawing))


def test_section_shows_lean_slope_and_angle_the_right_way_round():
    drawing = draw_section(scene_of(lean=20, ground=Ground(slope=35, skirt=1)), angle=50)
    assert {"Lean 20°", "Slope 35°", "Angle 50°"} <= set(texts_of(drawing))
    first = {shape.pen: shape.points for shape in reversed(drawing.shapes) if not shape.filled}
    assert inclination(first["ground"]) == pytest.approx(35)
    assert inclination(first["path"]) == pytest.approx(50)
    bar = points_of(drawing, "rigid")
    assert inclination(bar[np.argsort(-bar[:, 1])]) == pytest.approx(-70, abs=0.1)  # up, and tipped downslope


def test_section_says_when_there_is_no_ground():
    drawing = draw_section(scene_of())
    assert {"no ground modelled", "Lean 0°"} <= set(texts_of(drawing))
    assert not len(points_of(drawing, "ground"))


@settings(max_examples=20)
@given(st.floats(-30, 45), st.floats(0, 40), st.floats(-89, 89), st.integers(20, 900), st.integers(20, 600))
def test_every_drawing_stays_on_its_page(lean, slope, angle, width, height):
    scene, page = scene_of(lean=lean, ground=Ground(slope=slope)), {"width": width, "height": height}
    for drawing in (draw_elevation(scene, **page), draw_plan(scene, **page), draw_section(scene, angle=angle, **page)):
        points = [point for shape in drawing.shapes for point in shape.points]
        points += [(label.x, label.y) for label in drawing.labels]
        assert (np.min(points, axis=0) >= 0).all() and (np.max(points, axis=0) <= (width, height)).all()


@pytest.mark.parametrize("ground", [None, Ground(slope=0), Ground(slope=35, gap=0.3)])
@pytest.mark.parametrize("fence", [TreeFence(), PostFence(), PostFence(lean=20), PostFence(lean=-10)])
def test_no_two_level_labels_overlap(fence, ground):
    scene = fence_scene(Setup(fence=fence, ground=ground))
    for drawing in (draw_elevation(scene), draw_plan(scene), draw_section(scene, width=200, height=200)):
        level = [label for label in drawing.labels if abs(label.rotation) < 1]
        for first, second in itertools.combinations(level, 2):
            widths = [0.5 * drawing.font_size * len(label.text) for label in (first, second)]
            middles = [
                label.x - (label.anchor == "end") * width / 2
                for label, width in zip((first, second), widths, strict=True)
            ]
            apart = abs(middles[0] - middles[1]) > sum(widths) / 2 or abs(first.y - second.y) > drawing.font_size
            assert apart, (first.text, second.text)


def test_the_largest_mesh_is_reduced_to_a_few_hundred_shapes():
    scene = fence_scene(Setup())
    assert len(scene.segments) > 20_000
    assert all(len(draw(scene).shapes) < 600 for draw in (draw_elevation, draw_plan, draw_section))


def test_svg_keeps_markup_in_a_label_as_text():
    drawing = draw_section(scene_of(), translate=lambda text: f"<b>&{text}\x00")
    root = ElementTree.fromstring(drawing.to_svg())
    assert "<b>&Angle" in [element.text for element in root.iter("{http://www.w3.org/2000/svg}text")]
    assert len(root) == len(drawing.shapes) + len(drawing.labels)
