"""The Fence panel."""

from typing import Any

from PySide6.QtWidgets import QDialog, QHBoxLayout, QScrollArea, QSizePolicy, QTabWidget, QVBoxLayout, QWidget

from talusnet.app.window import Document, Panel
from talusnet.app.window.fence._presets import Preset, presets
from talusnet.app.window.fence._preview import Preview
from talusnet.app.window.widgets import Card, Choice, Notice, StudyForm, button, fill, label, row, scrolled, tr
from talusnet.core._schema import Section
from talusnet.core.fence import PostFence
from talusnet.core.impact import Impact


class FencePanel(Panel):
    """Forms on the left, and what they describe on the right."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._presets = presets()
        self.preset_choice = Choice()
        self.preset_choice.setPlaceholderText(tr("Your own fence"))
        self.preset_choice.set_options((preset, preset.name) for preset in self._presets)
        self.preset_choice.setAccessibleName(tr("Preset"))
        self.preset_choice.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.preset_choice.committed.connect(self._apply_preset)
        self._preset_note = label(role="muted")
        self.caveat = Notice(tr("This model is compared with another simulation, not with physical tests."), "info")
        tip = tr("Simulate the standard MEL and SEL impacts on this fence. It is not a certificate.")
        self.ead_button = button(tr("Virtual EAD test…"), self.open_ead_test, tip=tip)
        self.caveat.line.addWidget(self.ead_button)
        self.ead_dialog: QDialog | None = None
        self._pages = _pages(self._presets)
        self._forms: dict[str, StudyForm] = {}
        self.tabs = QTabWidget()
        for title, _, _ in self._pages.values():
            self.tabs.addTab(scrolled(QWidget()), title)
        self.tabs.currentChanged.connect(self._show_tab)
        self.preview = Preview(document)

        inputs = Card()
        inputs.add(row(label(tr("Preset"), wrap=False), self.preset_choice))
        inputs.add(self._preset_note)
        inputs.add(self.tabs, 1)
        inputs.add(self.caveat)
        inputs.setFixedWidth(420)
        fill(QHBoxLayout(self), inputs, self.preview, spacing=12)
        document.opened.connect(self.preview.viewport.reset_view)
        document.opened.connect(self._close_ead_test)

    def refresh(self) -> None:
        study = self.document.study
        self._show_tab(self.tabs.currentIndex())
        preset = next((preset for preset in self._presets if preset.fence == study.fence), None)
        self.preset_choice.set_value(preset)
        self._preset_note.setText(preset.explanation if preset else tr("A preset replaces the fence and the block."))
        self.caveat.setVisible(isinstance(study.fence, PostFence))
        self.preview.show_setup(study.setup, self._typical_mass())

    def shutdown(self) -> None:
        self._close_ead_test()
        self.preview.shutdown()

    def form(self, path: str) -> StudyForm:
        """Return the form of one of the study's tables. Each is slow to build, so none is built before it is needed."""
        if path not in self._forms:
            _, note, options = self._pages[path]
            self._forms[path] = StudyForm(self.document, path, **options)
            page = self.tabs.widget(list(self._pages).index(path))
            inside = page.widget() if isinstance(page, QScrollArea) else None
            assert inside
            fill(QVBoxLayout(inside), self._forms[path], label(note, "muted"), None, spacing=12)
        return self._forms[path]

    def open_ead_test(self) -> None:
        # Imported here since it brings the charts' library, which this panel does without.
        from talusnet.app.window.playback import EadDialog

        self.ead_dialog = EadDialog(self.document, self)
        self.ead_dialog.finished.connect(self._forget_ead_test)
        self.ead_dialog.open()

    def _close_ead_test(self) -> None:
        if self.ead_dialog:
            self.ead_dialog.reject()

    def _forget_ead_test(self) -> None:
        if self.ead_dialog:
            self.ead_dialog.deleteLater()
            self.ead_dialog = None

    def _show_tab(self, index: int) -> None:
        self.form(list(self._pages)[index])

    def _apply_preset(self, preset: Preset) -> None:
        self.document.edit_many({"fence": preset.fence, "block": preset.block}, text=tr("Apply preset"))

    def _typical_mass(self) -> float:
        """Return the mass of the block drawn for scale: the loading's mean, else the file's, else the default."""
        stated, crossings = self.document.study.loading.mass, self.document.crossings
        if isinstance(mean := getattr(stated, "mean", stated), float):
            return mean
        if crossings is not None and crossings.mass is not None:
            return float(crossings.mass.mean())
        return Impact.model_fields["mass"].default


def _pages(presets: list[Preset]) -> dict[str, tuple[str, str, dict[str, Any]]]:
    """Return, for each table of the study that has a tab, its title, the note below it and its form's options."""
    parts = {name for preset in presets for name, value in preset.fence if isinstance(value, Section)}
    return {
        "fence": (tr("Fence"), "", {"collapsed": parts}),
        "block": (
            tr("Block"),
            tr("Mass, speed and angle belong to the loading, in the Trajectories step."),
            {"choices": {"shape": {"sphere": tr("Sphere"), "ead": tr("Faceted (EAD)")}}},
        ),
        "ground": (tr("Ground"), tr("Without ground, block and net hang free, and the block can drop out below."), {}),
        "solver": (
            tr("Solver"),
            tr("The defaults suit every study. Change them to check that a result does not depend on them."),
            {"choices": {"precision": {"fast": tr("Fast"), "double": tr("Double, for checking")}}},
        ),
    }
