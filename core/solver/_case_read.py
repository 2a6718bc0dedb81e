"""Reads a case: a folder that states one model completely, as case.json, nodes.csv and links.csv (docs/cases.md)."""

import csv
import io
import json
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from talusnet.core._schema import Section
from talusnet.core._text import decode_text
from talusnet.core.errors import InputError
from talusnet.core.solver._lattice import find_grid
from talusnet.core.solver._model import Contact, Law, Model, Projectile, RigidBody, Vector

_Positive = Annotated[float, Field(gt=0)]
_NotNegative = Annotated[float, Field(ge=0)]


class _Law(Section):
    table: tuple[tuple[float, float], ...]
    unload_stiffness: _Positive
    breaks: bool


class _Block(Section):
    mass: _Positive
    radius: _Positive
    position: Vector
    velocity: Vector
    angular_velocity: Vector = (0.0, 0.0, 0.0)


class _Contact(Section):
    normal_stiffness: _Positive
    shear_stiffness: _NotNegative = 0.0
    friction: _NotNegative = 0.0


class Pull(Section):
    steps_per_leg: Annotated[int, Field(ge=1, le=100_000)]
    elongations: tuple[Annotated[tuple[float, ...], Field(min_length=2)], ...]


class Settings(Section):
    """The keys of case.json."""

    description: str = ""
    laws: dict[str, _Law]
    gravity: Vector = (0.0, 0.0, 0.0)
    damping: Annotated[float, Field(ge=0, lt=1)] = 0.0
    dt: _Positive
    duration: _Positive | None = None
    output_interval: _Positive | None = None
    impact_axis: Vector = (0.0, 0.0, 1.0)
    block: _Block | None = None
    contact: _Contact | None = None
    rigid_groups: tuple[tuple[int, ...], ...] = ()
    pull: Pull | None = None
    verlet: float | None = None  # a setting of Yade's own


@dataclass(frozen=True, kw_only=True, eq=False)
class Case:
    settings: Settings
    model: Model


def read_case(folder: Path) -> Case:
    if not folder.is_dir():
        raise InputError("A case is a folder that holds case.json, nodes.csv and links.csv.", path=folder)
    settings = _read_settings(folder / "case.json")
    laws = {name: _law(law, name, folder / "case.json") for name, law in settings.laws.items()}
    nodes = np.array(list(_read_nodes(folder / "nodes.csv"))).reshape(-1, 6)
    rows = np.array(list(_read_links(folder / "links.csv", len(nodes), list(laws)))).reshape(-1, 4)
    links, block = rows[:, :2].astype(np.int64), settings.block
    if settings.pull and (len(settings.pull.elongations) != len(links) or not nodes[:, 5].all()):
        raise InputError(
            "A link test needs fixed nodes and one list for each link.", path=folder / "case.json", field="pull"
        )
    try:
        model = Model(
            positions=nodes[:, :3],
            masses=nodes[:, 3],
            radii=nodes[:, 4],
            fixed=nodes[:, 5] != 0,
            links=links,
            laws=tuple(laws.values()),
            tie_laws=rows[:, 2].astype(np.int64),
            rest_lengths=rows[:, 3],
            bodies=tuple(RigidBody(nodes=np.array(group, dtype=np.int64)) for group in settings.rigid_groups),
            grid=find_grid(nodes[:, :3], links),
            gravity=settings.gravity,
            damping=settings.damping,
            contact=Contact(**settings.contact.model_dump()) if settings.contact else Contact(normal_stiffness=1.0),
            block=Projectile(
                mass=block.mass,
                inertia=0.4 * block.mass * block.radius**2,
                radius=block.radius,
                position=block.position,
                velocity=block.velocity,
                spin=block.angular_velocity,
            )
            if block
            else None,
        )
    except (ValueError, OverflowError) as error:
        raise InputError(str(error), path=folder / "case.json", field="rigid_groups") from None
    return Case(settings=settings, model=model)


def _read_settings(path: Path) -> Settings:
    try:
        values = json.loads(decode_text(path.read_bytes(), path=path))
    except json.JSONDecodeError as error:
        raise InputError(f"This is not valid JSON: {error.msg}.", path=path, line=error.lineno) from None
    if not isinstance(values, dict):
        raise InputError("The file must hold one JSON object.", path=path)
    try:
        settings = Settings(**values)
    except InputError as error:
        error.path = path
        raise
    for key in () if settings.pull else ("block", "contact", "duration", "output_interval"):
        if getattr(settings, key) is None:
            raise InputError("An impact needs this key; add it.", path=path, field=key)
    if settings.block and not np.dot(settings.block.velocity, settings.impact_axis):
        raise InputError("The block must move along this axis, or G has no meaning.", path=path, field="impact_axis")
    return settings


def _law(law: _Law, name: str, path: Path) -> Law:
    try:
        return Law(table=law.table, unload_stiffness=law.unload_stiffness, breaks=law.breaks)
    except ValueError as error:
        raise InputError(str(error), path=path, field=f"laws.{name}") from None


def _read_nodes(path: Path) -> Iterator[list[float]]:
    readers = dict.fromkeys(("x", "y", "z", "mass", "radius", "fixed"), _number)
    for line, row in _read_table(path, readers):
        if row[3] < 0 or row[4] < 0 or (row[3] == 0 and not row[5]):
            raise InputError(
                "A free node needs a mass above 0, and no mass or radius is negative.", path=path, line=line
            )
        yield row


def _read_links(path: Path, nodes: int, laws: list[str]) -> Iterator[list[float]]:
    def law(text: str) -> int:
        if text.strip() not in laws:
            raise ValueError(f"is not one of the laws of case.json ({', '.join(laws)})")
        return laws.index(text.strip())

    def node(text: str) -> float:
        value = _number(text)
        if not (value.is_integer() and 0 <= value < nodes):
            raise ValueError(f"is not a node: they are numbered from 0 to {nodes - 1}")
        return value

    for line, row in _read_table(path, {"i": node, "j": node, "law": law, "rest_length": _number}):
        if row[0] == row[1] or row[3] <= 0:
            raise InputError("A link needs two different nodes and a rest length above 0.", path=path, line=line)
        yield row


def _number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ValueError("is not a number")
    return value


def _read_table(path: Path, readers: Mapping[str, Callable[[str], float]]) -> Iterator[tuple[int, list[float]]]:
    table = csv.reader(io.StringIO(decode_text(path.read_bytes(), path=path)))
    try:
        header = [name.strip().lower() for name in next(table, [])]
        if not set(readers) <= set(header):
            raise InputError(f"The header must name the columns {','.join(readers)}.", path=path, line=1)
        columns = [(name, header.index(name), read) for name, read in readers.items()]
        for cells in filter(any, table):
            row = []
            for name, column, read in columns:
                text = cells[column] if column < len(cells) else ""
                try:
                    row.append(read(text))
                except ValueError as error:
                    raise InputError(f"{text!r} {error}.", path=path, line=table.line_num, field=name) from None
            yield table.line_num, row
    except csv.Error as error:
        raise InputError(f"This is not a CSV table: {error}.", path=path, line=table.line_num) from None
