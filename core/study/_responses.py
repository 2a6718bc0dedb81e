"""Values of G from another solver or a test site, matched to the planned impacts."""

from collections.abc import Sequence
from os import PathLike

import numpy as np

from talusnet.core import trajectories
from talusnet.core.errors import InputError
from talusnet.core.impact import Impact

_RELATIVE = 0.01  # a row may differ this much from its impact, as the paper's own table does
_CANDIDATES = 16


def read_responses(path: str | PathLike[str], planned: Sequence[Impact]) -> tuple[list[float | None], list[str]]:
    """Return G for each planned impact, None where its cell is empty, and warnings. Rows may come in any order."""
    unique = list(dict.fromkeys(planned))
    columns = {name: np.array([getattr(impact, name) for impact in unique]) for name in Impact.model_fields}
    needed = [name for name, values in columns.items() if np.ptp(values)] or ["speed"]
    table = trajectories.read_columns(path, ["G", *needed], optional=[name for name in columns if name not in needed])
    names = [name for name in columns if name in table.values]
    rows = np.column_stack([table.si(name) for name in names])
    responses, lines = table.values["G"], [int(line) for line in table.lines]
    for row in np.flatnonzero(~np.isfinite(rows).all(axis=1) | np.isinf(responses))[:1]:
        raise InputError(f"Every row needs a number for {', '.join(names)}.", path=path, line=lines[row])
    if np.isnan(responses).all():
        raise InputError("The column G is empty. Fill in the response of each impact.", path=path)

    wanted = np.column_stack([columns[name] for name in names])
    rounding = np.minimum([_half_last_digit(column) for column in rows.T], 0.05 * np.ptp(wanted, axis=0))
    tolerance = np.maximum(_RELATIVE * np.abs(wanted), np.maximum(1.001 * rounding, 1e-3))
    row_of, nearest = _match(wanted, rows, tolerance)

    spare = sorted(set(range(len(rows))) - set(row_of.values()))
    if missing := [place for place in range(len(unique)) if place not in row_of]:
        values = ", ".join(f"{name} {value:.6g}" for name, value in zip(names, wanted[missing[0]], strict=True))
        stray = next((lines[row] for row in spare if row not in nearest), None)
        raise InputError(
            f"{'This row is not in the plan, and no' if stray else 'No'} row gives G for {len(missing)} of the "
            f"{len(unique)} planned impacts, such as {values}. Export the plan of this study again and add G to it; "
            "leave the cell empty for a run that failed.",
            path=path,
            line=stray,
        )
    for row in spare:
        twin = row_of[nearest[row]] if row in nearest else row
        if not np.isclose(responses[row], responses[twin], equal_nan=True):
            raise InputError(
                f"This impact has another G on line {lines[twin]}. Keep one of the two rows.",
                path=path,
                line=lines[row],
            )

    matched = [row_of[place] for place in range(len(unique))]
    warnings = []
    if strays := [lines[row] for row in spare if row not in nearest]:
        warnings.append(
            f"{len(strays)} of the rows are not in the plan and were left out, the first on line {strays[0]}."
        )
    if (np.abs(rows[matched] - wanted) > np.maximum(0.1 * tolerance, 1.001 * rounding)).any():
        warnings.append("Some rows differ from the plan by more than rounding, up to 1 %. They count as planned.")
    found = {impact: float(responses[row]) for impact, row in zip(unique, matched, strict=True)}
    return [None if np.isnan(found[impact]) else found[impact] for impact in planned], warnings


def _half_last_digit(column: np.ndarray) -> float:
    decimals = next((n for n in range(7) if np.allclose(column, np.round(column, n), rtol=0, atol=1e-9)), 7)
    return 0.5 * 10.0**-decimals


def _match(wanted: np.ndarray, rows: np.ndarray, tolerance: np.ndarray) -> tuple[dict[int, int], dict[int, int]]:
    """Pair impacts with rows, the closest first. Return each impact's row, and each row's closest impact."""
    from scipy.spatial import KDTree

    scale = tolerance.mean(axis=0)
    ranks = list(range(1, min(_CANDIDATES, len(wanted)) + 1))
    distances, places = KDTree(wanted / scale).query(rows / scale, k=ranks)
    close = (np.abs(wanted[places] - rows[:, None]) <= tolerance[places]).all(axis=2)
    row_of: dict[int, int] = {}
    nearest: dict[int, int] = {}
    used: set[int] = set()
    for row, rank in np.argwhere(close)[np.argsort(distances[close], kind="stable")].tolist():
        place = int(places[row, rank])
        nearest.setdefault(row, place)
        if place not in row_of and row not in used:
            row_of[place] = row
            used.add(row)
    return row_of, nearest
