"""Chooses the chapters that a study has data for, and numbers them with their tables and figures."""

import datetime
import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count

from talusnet.core import __version__
from talusnet.core.errors import InputError
from talusnet.core.report import _design, _inputs, _limits, _results
from talusnet.core.report._basis import Basis, gather
from talusnet.core.report._content import Block, Chapter, Picture, Report, Table
from talusnet.core.report._summary import summary, verdict
from talusnet.core.risk import Rating
from talusnet.core.study import Attachment, Project, StudyStore

_SUMMARY = "Summary"
_LOGO_PIXELS = (1200, 600)


@dataclass(frozen=True, kw_only=True)
class Outline:
    """What a report would hold."""

    verdict: str  # as on its first page
    sections: tuple[str, ...]  # their titles, in order
    left_out: dict[str, str]  # why, for the title of each section that has no data


@dataclass(frozen=True)
class _Part:
    key: str
    title: str
    write: Callable[[Basis], Iterable[Block]]
    lack: str  # why it is left out; empty if it is in


def _parts(basis: Basis) -> list[_Part]:
    def unless(present: object, reason: str) -> str:
        return "" if present else reason

    not_run = "The fence has not been simulated."
    no_fence, no_result = (
        unless(basis.has_fence, not_run),
        unless(basis.result, not_run if not basis.has_fence else "The study has not been run."),
    )
    no_forces = no_result or unless(basis.loaded, "No impact that Talusnet simulated loaded the fence.")
    no_solver = no_fence or unless(basis.used_solver, "The responses come from another solver.")
    no_impacts = no_result or unless(basis.result and basis.result.impacts, "Every block misses the net.")
    return [
        _Part("data", "Trajectory data", _inputs.data, unless(basis.project.crossings, "No file was imported.")),
        _Part("laws", "How blocks arrive", _inputs.laws, unless(basis.law, "No figure rests on fitted laws.")),
        _Part("fence", "The fence", _inputs.fence, no_fence),
        _Part("method", "Method", _results.method, no_fence),
        _Part("results", "Result per block", _results.results, no_result),
        _Part("governing", "The governing impact", _results.governing, no_forces),
        _Part("forces", "Anchor and rope forces", _results.forces, no_forces),
        _Part(
            "questions",
            "Capacity and sizing",
            _design.questions,
            unless(basis.answers, "No design question has a current answer."),
        ),
        _Part("yearly", "Result per year", _design.yearly, basis.no_risk),
        _Part("codes", "Design checks", _design.codes, basis.no_risk),
        _Part("limits", "Warnings and assumptions", _limits.limits, ""),
        _Part("evidence", "What the solver has been checked against", _limits.checked, no_solver),
        _Part("repeat", "Repeating the study", _limits.repeat, ""),
        _Part("impacts", "List of impacts", _results.impacts, no_impacts),
    ]


def outline_report(project: Project, store: StudyStore | None = None, *, kits: Sequence[Rating] = ()) -> Outline:
    """Return what `write_report` would write, or raise the `InputError` with which it would refuse."""
    basis = gather(project, store, kits)
    parts = _parts(basis)
    return Outline(
        verdict=verdict(basis).title,
        sections=(_SUMMARY, *(part.title for part in parts if not part.lack)),
        left_out={part.title: part.lack for part in parts if part.lack},
    )


def compose(basis: Basis, date: datetime.date) -> Report:
    study, details = basis.project.study, basis.project.study.report
    parts = [part for part in _parts(basis) if not part.lack]
    numbers = {part.key: number for number, part in enumerate(parts, 2)}
    texts = [(_SUMMARY, summary(basis, numbers)), *((part.title, part.write(basis)) for part in parts)]
    tables, figures = count(1), count(1)

    def labelled(block: Block) -> Block:
        if isinstance(block, Picture):
            return replace(block, label=f"Figure {next(figures)}")
        return replace(block, label=f"Table {next(tables)}") if isinstance(block, Table) and block.caption else block

    facts = {"Project": details.project, "Client": details.client, "Author": details.author, "Date": date.isoformat()}
    return Report(
        title=study.title.strip() or details.project.strip() or "Rockfall fence",
        subtitle="Rockfall fence design report",
        author=details.author,
        details=[(name, text) for name, text in facts.items() if text.strip()],
        logo=_logo(basis.project.files.get("logo")),
        footer=f"Talusnet {__version__}, {date.isoformat()}",
        signatures=[("Prepared by", details.author), ("Checked by", "")],
        chapters=[Chapter(number, title, [*map(labelled, blocks)]) for number, (title, blocks) in enumerate(texts, 1)],
    )


def _logo(logo: Attachment | None) -> bytes | None:
    """Return the logo as a plain PNG, upright and of a modest size, which both formats take."""
    if logo is None:
        return None
    from PIL import Image, ImageOps

    data = io.BytesIO()
    try:
        with Image.open(io.BytesIO(logo.data), formats=("PNG", "JPEG")) as opened:
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        message = f"The logo {logo.name} is damaged or too large. Save it again as a PNG, or remove it."
        raise InputError(message, field="report.logo") from None
    picture.thumbnail(_LOGO_PIXELS)
    picture.save(data, "PNG", icc_profile=None)
    return data.getvalue()
