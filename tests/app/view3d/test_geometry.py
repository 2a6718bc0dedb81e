import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from talusnet.app.view3d import VIEWS, Camera, Subject, deepest_frame
from talusnet.app.view3d._colours import DARK, LIGHT, Scale


def on_screen(camera, points):
    """Pinhole projection, in half heights of the picture."""
    local = (np.asarray(points) - camera.target) @ camera.axes.T
    if camera.parallel:
        return local[:, :2] / camera.half_height
    return local[:, :2] / (camera.distance - local[:, 2:]) / camera.tangent


@given(st.integers(0, 1000), st.sampled_from(list(VIEWS)), st.floats(0.3, 4))
def test_a_standard_view_holds_every_point_and_wastes_little_room(seed, view, aspect):
    random = np.random.default_rng(seed)
    points = random.normal(size=(30, 3)) * random.uniform(1, 30, 3) + random.normal(size=3) * 10
    reach = np.abs(on_screen(Camera.framing(points, VIEWS[view], aspect), points) / (aspect, 1)).max()
    assert 0.85 < reach < 0.95


def test_zooming_keeps_the_point_under_the_pointer_still():
    camera = Camera(target=(1, 2, 3), azimuth=40, elevation=20, half_height=5)
    point = camera.target + np.array([3, -2, 0]) @ camera.axes
    closer = camera.zoomed(2.5, 0.3, -0.2)
    assert closer.half_height == 2
    assert on_screen(closer, [point]) == pytest.approx(on_screen(camera, [point]))


def test_orbiting_never_turns_the_fence_upside_down():
    camera = Camera(target=(0, 0, 0), azimuth=0, elevation=80, half_height=5).orbited(10, 50)
    assert (camera.azimuth, camera.elevation) == (10, 90)


def test_side_view_has_downslope_to_the_right_as_the_section_does():
    assert Camera.framing(np.eye(3), VIEWS["side"], 1).axes[0] == pytest.approx([0, 0, 1])


def test_pose_between_frames_is_interpolated_and_the_block_stays_rigid(frames):
    pose = Subject.of_impact(frames).pose(0.2, "force")
    assert pose.positions[:, 2] == pytest.approx(0.75)
    assert pose.values[0] == pytest.approx(1500)
    assert pose.rotation @ (1, 0, 0) == pytest.approx([-(0.5**0.5), 0.5**0.5, 0])  # 135°
    assert not pose.broken.any()


def test_pose_outside_the_recording_is_that_of_its_nearest_end(frames):
    subject = Subject.of_impact(frames)
    assert subject.pose(-1, "part").positions == pytest.approx(frames.positions[0])
    assert subject.pose(9, "part").broken[1]


def test_scales_come_from_real_members_only(frames):
    assert Subject.of_impact(frames).peaks["force"] == {"net": 2000, "ropes": 40_000}
    assert deepest_frame(frames) == 1


@given(st.floats(0, 1e8))
def test_legend_ticks_stand_at_the_colour_of_their_value(peak):
    scale = Scale.holding(peak, "force")
    values, places = np.transpose(scale.ticks)
    assert scale.top * 1000 >= peak * (1 - 1e-6)
    assert scale.steps(values * 1000) == pytest.approx(255 * places, abs=1.001)
    assert np.diff(places).min() > 0.15  # room for the figures


@pytest.mark.parametrize("palette", [LIGHT, DARK])
@pytest.mark.parametrize(
    "weights",
    # Luminance from linear RGB: sRGB's own, and through the dichromat matrices of Machado et al. (2009).
    [(0.213, 0.715, 0.072), (0.114, 0.783, 0.103), (0.278, 0.667, 0.055)],
    ids=["normal", "protanopia", "deuteranopia"],
)
def test_higher_values_stand_out_more_to_every_eye(palette, weights):
    def luminance(colours):
        return (np.array(colours) / 255) ** 2.2 @ weights

    contrast = np.abs(luminance(palette.ramp) - luminance(palette.background))
    assert (np.diff(contrast) > 0).all()
