import io
import itertools
import sys
import threading
from contextlib import closing
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from talusnet.app.view3d import (
    VIEWS,
    NoOpenGLError,
    Shot,
    Subject,
    _probe,
    export_frames,
    open_stage,
    render_frame,
    render_scene,
    save_animation,
)
from talusnet.app.view3d._colours import DARK, LIGHT, Scale
from talusnet.core import InputError

SIZE = (480, 320)


@pytest.fixture(scope="module")
def stage(opengl):
    with closing(open_stage()) as opened:
        yield opened


@pytest.fixture
def shot(frames):
    return Shot(subject=Subject.of_impact(frames), view="front", size=SIZE, smooth=False)


def pixel(picture, shot, point):
    camera = shot.camera
    right, up, _ = camera.axes @ np.subtract(point, camera.target) / camera.half_height * SIZE[1] / 2
    return picture.getpixel((int(SIZE[0] / 2 + right), int(SIZE[1] / 2 - up)))


@pytest.mark.parametrize(("dark", "palette"), [(False, LIGHT), (True, DARK)])
def test_wire_has_the_legends_colour_for_its_force(stage, shot, dark, palette):
    picture = stage.draw(replace(shot, time=0.1, dark=dark))
    assert Scale.holding(2000, "force").top == 2
    assert pixel(picture, shot, (1, 1, 1)) == palette.ramp[0]
    assert pixel(picture, shot, (0.9, 0, 1)) == palette.ramp[-1]


def test_broken_wire_vanishes_and_leaves_a_mark(stage, shot):
    before, after = (stage.draw(replace(shot, time=time)) for time in (0.29, 0.3))
    assert pixel(before, shot, (1, 1, 0)) == LIGHT.ramp[0] != pixel(after, shot, (1, 1, 0))
    assert pixel(after, shot, (1, 0, 0)) == LIGHT.broken != pixel(before, shot, (1, 0, 0))


def test_turning_of_a_sphere_shows(stage, shot):
    first, second = (stage.draw(replace(shot, time=time)) for time in (0, 0.1))
    assert abs(pixel(first, shot, (0.1, 1.1, 0))[0] - pixel(second, shot, (0.1, 1.1, 0))[0]) > 60


def test_faceted_block_is_drawn_out_to_its_corners(stage, shot, frames):
    cube = replace(frames, block_vertices=0.3 * np.array(list(itertools.product((-1.0, 1.0), repeat=3))))
    corner = (0.27, 1.27, 0)
    assert pixel(stage.draw(replace(shot, subject=Subject.of_impact(cube))), shot, corner)[0] < 130
    assert pixel(stage.draw(shot), shot, corner)[0] > 180


def test_every_view_gives_its_own_picture(stage, shot):
    assert len({stage.draw(replace(shot, view=view)).tobytes() for view in VIEWS}) == len(VIEWS)


def test_diverged_run_still_draws(stage, shot, frames):
    frames.positions[2], frames.force[2] = np.nan, np.nan
    assert stage.draw(replace(shot, time=0.3)).size == SIZE


def test_stills_are_png_files_of_the_size_asked_for(opengl, frames):
    for data in (render_scene(frames.scene, size=(301, 200)), render_frame(frames, -1, size=(301, 200))):
        picture = Image.open(io.BytesIO(data))
        assert (picture.format, picture.size) == ("PNG", (301, 200))
        assert len(picture.getcolors(100_000)) > 100


def test_gif_lasts_as_long_as_the_slowed_impact(opengl, shot, tmp_path):
    assert save_animation(shot, tmp_path / "é.gif", speed=0.75)
    with Image.open(tmp_path / "é.gif") as movie:
        assert (movie.n_frames, movie.info["duration"]) == (11, 40)  # 0.3 s / 0.75 at 25 a second, with both ends
    assert [path.name for path in tmp_path.iterdir()] == ["é.gif"]


def test_video_is_a_theora_stream(opengl, shot, tmp_path):
    assert save_animation(replace(shot, size=(205, 133)), tmp_path / "impact.ogv", speed=2)
    data = (tmp_path / "impact.ogv").read_bytes()
    assert data.startswith(b"OggS") and b"\x80theora" in data[:64] and len(data) > 5000


@pytest.mark.parametrize("name", ["kept.gif", "kept.ogv", "kept.pvd"])
def test_cancelling_leaves_an_earlier_file_as_it_was(opengl, shot, frames, tmp_path, name):
    (tmp_path / name).write_text("earlier")
    stop = threading.Event()
    save, what = (export_frames, frames) if name.endswith("pvd") else (save_animation, shot)
    assert not save(what, tmp_path / name, cancelled=stop, progress=lambda share: stop.set())
    assert [path.name for path in tmp_path.iterdir()] == [name] and (tmp_path / name).read_text() == "earlier"


def test_unknown_suffix_is_refused_with_the_cure(shot, frames, tmp_path):
    with pytest.raises(InputError, match=r"\.gif or \.ogv"):
        save_animation(shot, tmp_path / "impact.mp4")
    with pytest.raises(InputError, match=r"\.pvd"):
        export_frames(frames, tmp_path / "impact.vtk")


def test_paraview_files_read_back_and_need_no_opengl(frames, tmp_path, monkeypatch):
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

    monkeypatch.setenv("TALUSNET_NO_3D", "1")
    folder = tmp_path / "a&b_frames"
    folder.mkdir()
    for name in ("fence_0099.vtp", "notes.txt"):
        (folder / name).touch()
    export_frames(frames, tmp_path / "a&b.pvd")
    assert (folder / "notes.txt").exists() and not (folder / "fence_0099.vtp").exists()

    entries = list(ElementTree.parse(tmp_path / "a&b.pvd").iter("DataSet"))
    assert [float(entry.get("timestep")) for entry in entries] == [0, 0, 0.1, 0.1, 0.3, 0.3]
    readers = vtkXMLPolyDataReader(), vtkXMLPolyDataReader()
    for reader, entry in zip(readers, entries[-2:], strict=True):
        reader.SetFileName(str(tmp_path / entry.get("file")))
        reader.Update()
    fence, block = (reader.GetOutput() for reader in readers)
    assert vtk_to_numpy(fence.GetPoints().GetData()) == pytest.approx(frames.positions[2])
    assert vtk_to_numpy(fence.GetCellData().GetArray("force")) == pytest.approx([1000, 0, 250, 0, 20_000])
    assert vtk_to_numpy(fence.GetCellData().GetArray("broken")).tolist() == [0, 1, 0, 0, 0]
    assert fence.GetFieldData().GetAbstractArray("part_names").GetValue(0) == "wire <&>"
    assert block.GetBounds() == pytest.approx((-0.3, 0.3, 0.7, 1.3, -0.1, 0.5))


def test_switching_3d_off_gives_an_error_that_says_so(frames, monkeypatch):
    monkeypatch.setenv("TALUSNET_NO_3D", "1")
    with pytest.raises(NoOpenGLError, match="TALUSNET_NO_3D"):
        render_scene(frames.scene)


@pytest.mark.skipif(sys.platform != "linux", reason="hides Mesa's drivers")
def test_machine_without_opengl_is_told_what_to_install(monkeypatch, tmp_path):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setenv("VTK_DEFAULT_OPENGL_WINDOW", "vtkEGLRenderWindow")
    monkeypatch.setenv("__EGL_VENDOR_LIBRARY_FILENAMES", str(tmp_path / "none.json"))
    assert "libgl1-mesa-dri" in _probe._ask_child.__wrapped__()
