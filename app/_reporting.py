"""The parts of a report that need VTK, which the core may not use. The command line and the window share them."""

from collections.abc import Sequence
from pathlib import Path
from threading import Event, Thread

from talusnet.app.view3d import NoOpenGLError, deepest_frame, export_frames, opengl_problem, render_frame
from talusnet.core import InputError
from talusnet.core.impact import Frames, simulate_impact
from talusnet.core.report import NoStillsError, Still, governing_impact, outline_report, write_report
from talusnet.core.risk import Rating
from talusnet.core.study import Project, StudyStore, stored_result

FRAMES_SUFFIX = ".pvd"
_STILL_SIZE = (1400, 680)  # pixels


def draw_stills(frames: Frames) -> list[Still]:
    deepest = deepest_frame(frames)
    when = f"at {frames.time[deepest]:.2f} s, when the loaded net is pushed farthest"
    views = (
        (f"The fence {when}, coloured by force.", deepest, "oblique", "force"),
        (
            f"The place of impact at the end, {frames.time[-1]:.2f} s, coloured by plastic strain.",
            -1,
            "close",
            "plastic_strain",
        ),
    )
    try:
        return [
            Still(caption=caption, png=render_frame(frames, index, view=view, colouring=colouring, size=_STILL_SIZE))
            for caption, index, view, colouring in views
        ]
    except NoOpenGLError as error:
        raise NoStillsError(str(error)) from None


def export(
    project: Project,
    store: StudyStore,
    paths: Sequence[Path],
    *,
    kits: Sequence[Rating] = (),
    table: str | None = None,
    cancelled: Event | None = None,
) -> None:
    """Write the report, its tables or the frames of its governing impact to each path, by its suffix."""
    collections = [path for path in paths if path.suffix.lower() == FRAMES_SUFFIX]
    frames = _governing_frames(project, store, cancelled) if collections else None
    if others := [path for path in paths if path not in collections]:
        if any(path.suffix.lower() in (".pdf", ".docx") for path in others) and stored_result(project, store):
            Thread(target=opengl_problem).start()  # so that its answer is ready when the replay ends
        write_report(project, store, *others, stills=draw_stills, kits=kits, table=table, cancelled=cancelled)
    if frames is not None:
        for path in collections:
            export_frames(frames, path, cancelled=cancelled)


def _governing_frames(project: Project, store: StudyStore, cancelled: Event | None) -> Frames | None:
    outline_report(project, store)  # refuses results that are out of date
    result = stored_result(project, store)
    governing = governing_impact(result) if result else None
    if governing is None:
        raise InputError("There are no frames, since Talusnet has simulated no impact on this fence. Run the study.")
    replay = simulate_impact(project.study.setup, governing.impact, cancelled=cancelled, record=True)
    return replay.frames if replay else None
