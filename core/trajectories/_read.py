"""The one way from a file to its crossings, for the window, the command line and studies."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from threading import Event

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.trajectories._arrays import add_platrock_terrain, read_pyrockfall
from talusnet.core.trajectories._bulk import derive_height, derive_mass
from talusnet.core.trajectories._checks import leave_out_blocks_at_rest, leave_out_incomplete, review
from talusnet.core.trajectories._crossings import QUANTITIES, Crossings
from talusnet.core.trajectories._lines import select_line
from talusnet.core.trajectories._mapping import read_table
from talusnet.core.trajectories._motion import derive_motion
from talusnet.core.trajectories._open import PASTED, Opened, naming
from talusnet.core.trajectories._programs import PLATROCK_3D
from talusnet.core.trajectories._sample import Sample
from talusnet.core.trajectories._saved import with_mapping
from talusnet.core.trajectories._source import TrajectorySource

Folder = str | PathLike[str] | None


@dataclass(frozen=True, kw_only=True)
class Preview:
    """How far a file could be read. There are either `crossings` or a `problem`, whose `field` says what to state."""

    names: tuple[str, ...]  # of the columns
    rows: tuple[tuple[str, ...], ...]  # the first ones, as written
    sheets: tuple[str, ...]
    sheet: str | None
    program: str
    columns: Mapping[str, str]  # the header used for each field of `Columns`
    units: Mapping[str, str]  # the unit used for each of those
    lines: Mapping[str, int]  # rows of each fence line
    whole_trajectories: bool
    source: TrajectorySource  # with its saved mapping and the program's conventions written out
    crossings: Crossings | None
    problem: InputError | None


def read_crossings(
    source: TrajectorySource | str | PathLike[str], *, folder: Folder = None, content: bytes | str | None = None
) -> Crossings:
    """Read the blocks that cross the fence line, or raise an `InputError` that says what is missing.

    A relative file name starts from `folder`. `content`, such as pasted cells, stands in for what the file holds.
    """
    preview = preview_crossings(source, folder=folder, content=content)
    if preview.crossings is None:
        assert preview.problem
        raise preview.problem
    return preview.crossings


def preview_crossings(
    source: TrajectorySource | str | PathLike[str],
    *,
    folder: Folder = None,
    content: bytes | str | None = None,
    cancelled: Event | None = None,
) -> Preview:
    """Read as `read_crossings` does, but return what was found on the way and never raise for bad input."""
    if not isinstance(source, TrajectorySource):
        source = TrajectorySource(file=str(source))
    path = Path(folder or "", source.file) if source.file else None
    opened, sample = Opened(), Sample(source)
    crossings = problem = None
    try:
        # Rows that give no finite number are counted and reported, so NumPy need not speak up as well.
        with naming(path), np.errstate(all="ignore"):
            sample.source = with_mapping(source)
            opened.load(path, content, sheet=source.sheet, encoding=sample.source.encoding)
            if opened.table and cancelled:
                opened.table.cancelled = cancelled
            _interpret(opened, sample)
            crossings = _crossings(opened, sample, path.name if path else PASTED)
    except InputError as error:
        problem = error
    names = tuple(opened.table.names) if opened.table else ()
    rows = opened.table.sample[:50] if opened.table else []
    return Preview(
        names=names,
        rows=tuple(tuple(c if isinstance(c, str) else f"{c:.10g}" for c in row[: len(names)]) for row in rows),
        sheets=tuple(opened.sheets),
        sheet=opened.sheet,
        program=sample.program,
        columns=sample.columns,
        units=sample.units,
        lines=sample.lines,
        whole_trajectories=sample.whole_trajectories,
        source=sample.source,
        crossings=crossings,
        problem=problem,
    )


def _interpret(opened: Opened, sample: Sample) -> None:
    if opened.table:
        read_table(opened.table, sample)
    else:
        assert opened.archive
        read_pyrockfall(opened.archive, sample)
    if len(opened.sheets) > 1:
        sample.assumptions.append(f"Of the file's {len(opened.sheets)} tables, {opened.sheet!r} is read.")
    select_line(sample)
    if sample.program == PLATROCK_3D and opened.archive and sample.source.ground_level is None:
        add_platrock_terrain(opened.archive, sample)
    derive_motion(sample)
    leave_out_blocks_at_rest(sample)
    derive_mass(sample)
    derive_height(sample)
    leave_out_incomplete(sample)
    review(sample)


def _crossings(opened: Opened, sample: Sample, origin: str) -> Crossings:
    stated = sample.source.columns.model_dump(exclude_none=True)
    source = sample.source.changed("columns", stated | sample.columns).changed("line", sample.line)
    roles = {name: name.removesuffix("_kj") for name in QUANTITIES}
    return Crossings(
        **{name: sample.values[role] for name, role in roles.items() if sample.has(role)},
        origin=origin,
        sha256=opened.sha256,
        program=sample.program,
        source=source.changed("sheet", opened.sheet),
        lines=sample.lines,
        assumptions=tuple(sample.assumptions),
        left_out=sample.left_out,
        warnings=tuple(sample.warnings),
    )
