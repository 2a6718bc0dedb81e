"""The Fence panel."""

from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QTabWidget, QWidget

from talusnet.app.window import Document, Panel
from talusnet.app.window.fence._presets import Preset, presets
from talusnet.app.window.fence._preview import Preview
from talusnet.app.window.widgets import Card, Choice, Notice, StudyForm, column, fill, label, row, scrolled, tr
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
        self.forms: dict[str, StudyForm] = {}
        self.tabs = QTabWidget()
        self._add_tabs()
        self.preview = Preview(document)

        inputs = Card()
        inputs.add(row(label(tr("Preset"), wrap=False), self.preset_choice))
        inputs.add(self._preset_note)
        inputs.add(self.tabs, 1)
        inputs.add(self.caveat)
        inputs.setFixedWidth(420)
        fill(QHBoxLayout(self), inputs, self.preview, spacing=12)
        document.opened.connect(self.preview.viewport.reset_view)

    def refresh(self) -> None:
        study = self.document.study
        preset = next((preset for preset in self._presets if preset.fence == study.fence), None)
        self.preset_choice.set_value(preset)
        self._preset_note.setText(preset.explanation if preset else tr("A preset replaces the fence and the block."))
        self.caveat.setVisible(isinstance(study.fence, PostFence))
        self.preview.show_setup(study.setup, self._typical_mass())

    def shutdown(self) -> None:
        self.preview.shutdown()

    def _add_tabs(self) -> None:
        parts = {name for preset in self._presets for name, value in preset.fence if isinstance(value, Section)}
        self._add_tab("fence", tr("Fence"), "", collapsed=parts)
        self._add_tab(
            "block",
            tr("Block"),
            tr("Mass, speed and angle belong to the loading, in the Trajectories step."),
            choices={"shape": {"sphere": tr("Sphere"), "ead": tr("Faceted (EAD)")}},
        )
        self._add_tab(
            "ground", tr("Ground"), tr("Without ground, block and net hang free, and the block can drop out below.")
        )
        self._add_tab(
            "solver",
            tr("Solver"),
            tr("The defaults suit every study. Change them to check that a result does not depend on them."),
            choices={"precision": {"fast": tr("Fast"), "double": tr("Double, for checking")}},
        )

    def _add_tab(self, path: str, title: str, note: str, **options: object) -> None:
        self.forms[path] = StudyForm(self.document, path, **options)
        widgets: list[QWidget] = [self.forms[path], *([label(note, "muted")] if note else [])]
        self.tabs.addTab(scrolled(column(*widgets, None, spacing=12)), title)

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
