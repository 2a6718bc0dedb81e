"""The drawings and the 3D view of the study's fence. They are worked out on a thread, so typing never waits."""

from dataclasses import dataclass

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from talusnet.app.view3d import Subject
from talusnet.app.window import Document, Job
from talusnet.app.window.fence._drawing_view import FONT_SIZE, DrawingView
from talusnet.app.window.viewport import SaveButton, Viewport
from talusnet.app.window.widgets import Card, Choice, ElidedLabel, Notices, fill, row, tr
from talusnet.core import InputError
from talusnet.core.drawing import Drawing, draw_elevation, draw_plan, draw_section
from talusnet.core.impact import Setup, expected_seconds, fence_scene

_PAUSE_MS = 40  # gathers the edits of a held key, or the sizes of a dragged window, into one


@dataclass(frozen=True)
class _Model:
    setup: Setup
    mass: float
    subject: Subject
    seconds: float


class Preview(QWidget):
    """Follows whatever `show_setup` was given last."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._wanted: tuple[Setup, float] | None = None
        self._model: _Model | None = None
        self._job = Job(self)
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self._start)
        self.viewport, self.long_view, self.section = Viewport(), DrawingView(), DrawingView()
        self.problem, self.summary = Notices(), ElidedLabel(role="muted")
        self.long_choice = Choice([(draw_elevation, tr("Elevation")), (draw_plan, tr("Plan"))])
        self.long_choice.setAccessibleName(tr("Drawing"))
        for signal in (self.long_choice.committed, self.long_view.resized, self.section.resized, document.opened):
            signal.connect(self._redraw)

        drawings, self._solid = Card(tr("Drawing")), Card(tr("3D preview"))
        drawings.add_action(self.long_choice)
        pair = fill(QHBoxLayout())
        pair.addWidget(self.long_view, 7)
        pair.addWidget(self.section, 3)
        drawings.body.addLayout(pair)
        self._save = SaveButton(document, self.viewport)
        self._save.setEnabled(False)
        self._solid.add_action(row(self.viewport.view_choice, self._save))
        self._solid.add(self.viewport, 1)
        self._solid.add(self.summary)
        layout = fill(QVBoxLayout(self), self.problem)
        layout.addWidget(drawings, 4)
        layout.addWidget(self._solid, 5)

    @property
    def is_current(self) -> bool:
        return not (self._timer.isActive() or self._job.running)

    def show_setup(self, setup: Setup, mass: float) -> None:
        """Show this fence, with a block of `mass` kg for scale."""
        if (setup, mass) != self._wanted:
            self._wanted = setup, mass
            self._job.cancel()
            self._redraw()

    def shutdown(self) -> None:
        self._wanted = None
        self._timer.stop()
        self.viewport.shutdown()

    def _redraw(self) -> None:
        self._timer.start()

    def _start(self) -> None:
        if self._wanted is None:
            return
        (setup, mass), known = self._wanted, self._model
        draw_long, pages = self.long_choice.value, [_page(view.size()) for view in (self.long_view, self.section)]

        def work(task: object) -> tuple[_Model, Drawing, Drawing]:
            model = known if known and (known.setup, known.mass) == (setup, mass) else _build(setup, mass)
            scene, radius = model.subject.scene, model.subject.block_radius
            return model, draw_long(scene, **pages[0]), draw_section(scene, block_radius=radius, **pages[1])

        self._job.start(work, self._show, self._show_error)

    def _show(self, done: tuple[_Model, Drawing, Drawing]) -> None:
        model, long_drawing, section = done
        self.problem.set_notices([])
        self.long_view.show_drawing(long_drawing)
        self.section.show_drawing(section)
        self._solid.show()
        self._save.setEnabled(True)
        if model is not self._model:
            self._model = model
            self.viewport.show_subject(model.subject)
            text = tr(
                "{count:,} elements, about {seconds:g} s to simulate an impact. The block shown weighs {mass:.0f} kg."
            )
            count, seconds = len(model.subject.drawn), float(f"{model.seconds:.1g}")
            self.summary.setText(text.format(count=count, seconds=seconds, mass=model.mass))

    def _show_error(self, error: BaseException) -> None:
        # The last fence that could be built must not pass for this one.
        self.long_view.show_drawing(None)
        self.section.show_drawing(None)
        self._solid.hide()
        if not isinstance(error, InputError):
            raise error
        self.problem.set_notices([error.message], "error")


def _build(setup: Setup, mass: float) -> _Model:
    subject = Subject(
        scene=fence_scene(setup), block_radius=setup.block.radius(mass), block_vertices=setup.block.vertices(mass)
    )
    return _Model(setup, mass, subject, expected_seconds(setup))


def _page(size: QSize) -> dict:
    return {"width": size.width(), "height": size.height(), "font_size": FONT_SIZE, "translate": tr}
