"""The tab on the user's own catalogue of kits."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Signal

from talusnet.app.window.design._page import Findings, Page, card
from talusnet.app.window.design._pages import KIT_FIELDS
from talusnet.app.window.widgets import (
    Notices,
    ask_open_path,
    ask_save_path,
    button,
    confirm,
    describe,
    label,
    row,
    showing_problems,
    tr,
)
from talusnet.core import InputError
from talusnet.core.risk import Rating, Table, read_kits, write_kits


def users_kits() -> tuple[tuple[Rating, ...], str]:
    """Return the catalogue, or none and the reason: a broken catalogue must not hide the study's own result."""
    try:
        return read_kits(), ""
    except (InputError, OSError) as error:
        return (), describe(error)


class KitsPage(Page):
    catalogue_changed = Signal()

    def build(self) -> None:
        self._kits: tuple[Rating, ...] = ()
        self.problem = Notices()
        self.add = button(tr("Add to my catalogue"), self._add)
        self.use, self.remove = button(tr("Use this kit"), self._use), button(tr("Remove"), self._remove, quiet=True)
        self.empty = card(
            "", label(tr("Your catalogue is empty. Describe a kit and add it, or import a catalogue."), "muted")
        )
        self.list = self.table("kits").table
        self.list.add_button(self.use)
        self.list.add_button(self.remove)
        self.list.selected.connect(self._enable)
        self.list.activated.connect(self._use)
        about = label(tr("The catalogue is kept on this computer, for all your studies."), "muted")
        files = row(button(tr("Import…"), self._import), button(tr("Export…"), self._export), None)
        self.lay_out(
            [
                card(tr("This study's kit"), self.form("rating", only=KIT_FIELDS), row(self.add, None)),
                card(tr("My catalogue"), about, files),
            ],
            [self.problem, self.empty, self.tables["kits"]],
        )

    def show_findings(self, findings: Findings) -> None:
        self._kits = findings.kits
        self.problem.set_notices([findings.kits_problem], "error")
        self.empty.setVisible(not self._kits and not findings.kits_problem)
        rows = tuple((kit.name, f"{kit.energy_kj:,g} kJ", f"{kit.height:g} m") for kit in self._kits)
        plain = Table(key="kits", title="Your kits", columns=("Kit", "MEL", "Height"), rows=rows) if rows else None
        self.tables["kits"].show_table(findings.tables.get("kits", plain))
        self._enable()

    def _chosen(self) -> Rating | None:
        index = self.list.current_row
        return self._kits[index] if index is not None and index < len(self._kits) else None

    def _enable(self) -> None:
        for action in (self.use, self.remove):
            action.setEnabled(self._chosen() is not None)

    def _use(self) -> None:
        if kit := self._chosen():
            rating = self.document.study.rating
            values = {name: getattr(kit, name) for name in KIT_FIELDS} | {"zones": kit.zones or rating.zones}
            self.document.edit_many({"rating": Rating(**dict(rating) | values)}, tr("Use a kit of the catalogue"))

    def _add(self) -> None:
        rating = self.document.study.rating
        self._merge([Rating(**{name: getattr(rating, name) for name in KIT_FIELDS})])

    def _remove(self) -> None:
        if kit := self._chosen():
            question = tr("Remove {name} from your catalogue?").format(name=kit.name)
            if confirm(self, tr("My catalogue"), question, tr("Remove"), tr("Cancel")) == 0:
                self._rewrite(lambda kits: [other for other in kits if other != kit])

    def _import(self) -> None:
        if path := ask_open_path(self, tr("Import a catalogue"), tr("Catalogues (*.toml)")):
            with showing_problems(self):
                self._merge(read_kits(path))

    def _export(self) -> None:
        if path := ask_save_path(self, tr("Export the catalogue"), tr("Catalogues (*.toml)"), "kits"):
            with showing_problems(self):
                write_kits(read_kits(), path)

    def _merge(self, new: Sequence[Rating]) -> None:
        names = {kit.name for kit in new}
        if replaced := [kit.name for kit in self._kits if kit.name in names and kit not in new]:
            question = tr("Replace {names} in your catalogue?").format(names=", ".join(replaced))
            if confirm(self, tr("My catalogue"), question, tr("Replace"), tr("Cancel")):
                return
        self._rewrite(lambda kits: [*(kit for kit in kits if kit.name not in names), *new])

    def _rewrite(self, change: Callable[[Sequence[Rating]], list[Rating]]) -> None:
        # Read afresh: another window may have added a kit, and a file that cannot be read must not be overwritten.
        with showing_problems(self):
            write_kits(sorted(change(read_kits()), key=lambda kit: (kit.energy_kj or 0, kit.height or 0)))
        self.catalogue_changed.emit()
