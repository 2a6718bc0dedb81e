"""Capacity over the face of the net, by zone of a module, and against the size of the block."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.fence import Fence
from talusnet.core.impact import Impact, ImpactResult, Setup
from talusnet.core.risk import Table, Zone
from talusnet.core.study._capacity import Capacity, find_capacities
from talusnet.core.study._project import Project
from talusnet.core.study._questions import FaceQuestion, SizeQuestion, ZoneQuestion
from talusnet.core.study._run import Listener, Progress
from talusnet.core.study._simulator import Simulator
from talusnet.core.study._warnings import impact_warnings, model_assumptions

_IMPACTS_A_SEARCH = 10  # a guess, for the progress bar
_PUBLISHED_NAMES = ("centre", "beside centre", "lateral", "far lateral")
_LEAST_FACTOR = 0.001


@dataclass(frozen=True, kw_only=True, eq=False)
class CapacityMap:
    """Critical energies at points of the net, or for blocks of several sizes."""

    question: FaceQuestion | SizeQuestion
    fence: Fence
    points: tuple[Capacity, ...]  # a face row by row from the bottom, left to right; sizes by rising mass
    places: tuple[Impact, ...]  # the block of each point; its speed means nothing
    warnings: tuple[str, ...]

    @property
    def headline(self) -> str:
        """The answer in a sentence."""
        energies = [point.energy_kj for point in self.points]
        weakest, strongest = self.places[int(np.argmin(energies))], self.places[int(np.argmax(energies))]
        if isinstance(self.question, SizeQuestion):
            return (
                f"The fence stops from {_figure(min(energies))} kJ, for a block of {weakest.mass:g} kg, to "
                f"{_figure(max(energies))} kJ, for one of {strongest.mass:g} kg."
            )
        along = f"{abs(weakest.across):.3g} m from" if weakest.across else "at"
        up = f"{abs(weakest.up):.3g} m {'above' if weakest.up > 0 else 'below'}" if weakest.up else "at"
        return (
            f"The fence stops from {_figure(min(energies))} to {_figure(max(energies))} kJ. "
            f"It is weakest {along} mid-span, {up} mid-height."
        )

    def table(self) -> Table:
        """Return the points written out."""
        rows = [
            (
                *(f"{value:.4g}" for value in (place.across, place.up)),
                f"{place.mass:g}",
                f"{point.speed:.3g}",
                _figure(point.energy_kj),
                point.mode.label if point.mode else "no failure found",
            )
            for place, point in zip(self.places, self.points, strict=True)
        ]
        columns = ("Across (m)", "Up (m)", "Mass (kg)", "Stops (m/s)", "Energy (kJ)", "First failure")
        return Table(key="capacities", title="Critical speeds and energies", columns=columns, rows=tuple(rows))

    def to_dict(self) -> dict[str, Any]:
        """Return the answer as plain JSON values."""
        points = [
            place.model_dump(include={"across", "up", "mass", "angle"})
            | {
                "critical_speed": point.speed,
                "critical_energy_kj": point.energy_kj,
                "failed_speed": point.failed_speed,
                "mode": point.mode and point.mode.value,
            }
            for place, point in zip(self.places, self.points, strict=True)
        ]
        return {"headline": self.headline, "points": points, "warnings": list(self.warnings)}


@dataclass(frozen=True, kw_only=True, eq=False)
class ZoneFactors:
    """The capacity of each zone of a module as a share of that at its centre: the least over the zone's rows."""

    question: ZoneQuestion
    zones: tuple[Zone, ...]  # with the lower of the two factors, for `Rating.zones`
    by_failure: tuple[float, ...]  # from the critical energies
    by_rope_force: tuple[float, ...] | None  # from the peak force in the upslope ropes; None if there are none
    centre_energy_kj: float
    module_width: float  # m
    warnings: tuple[str, ...]

    @property
    def headline(self) -> str:
        """The answer in a sentence."""
        weakest = min(self.zones, key=lambda zone: zone.capacity)
        return (
            f"The centre of a module stops {_figure(self.centre_energy_kj)} kJ; its weakest zone ({weakest.name}) "
            f"keeps {100 * weakest.capacity:.0f} % of that."
        )

    def table(self) -> Table:
        """Return the zones written out."""
        factors = zip(self.zones, self.by_failure, self.by_rope_force or [None] * len(self.zones), strict=True)
        rows = [
            (zone.name, f"{zone.area:.2f}", f"{failure:.2f}", f"{rope:.2f}" if rope else "–", f"{zone.capacity:.2f}")
            for zone, failure, rope in factors
        ]
        columns = ("Zone", "Area", "By failure", "By rope force", "Factor")
        return Table(key="zones", title="Capacity factors of the zones", columns=columns, rows=tuple(rows))

    def to_dict(self) -> dict[str, Any]:
        """Return the answer as plain JSON values."""
        zones = [
            zone.model_dump(exclude={"confirmed"})
            | {"by_failure": self.by_failure[place], "by_rope_force": self.by_rope_force and self.by_rope_force[place]}
            for place, zone in enumerate(self.zones)
        ]
        return {
            "headline": self.headline,
            "centre_energy_kj": self.centre_energy_kj,
            "module_width": self.module_width,
            "zones": zones,
            "warnings": list(self.warnings),
        }


def typical_block(project: Project, question: FaceQuestion | ZoneQuestion | SizeQuestion) -> Impact:
    """Return the block that a question throws: as it states, or else the loading's median."""
    stated = question.model_dump(include={"angle", "mass"}, exclude_none=True)
    if len(stated) < 2:
        if project.crossings is None and project.study.loading.speed is None:
            project = project.changed("loading.speed", 1.0)  # the search needs none
        law = project.loading
        centre = law.to_physical(np.zeros((1, law.dimension)))
        stated = {name: float(f"{centre[name][0]:.4g}") for name in ("angle", "mass")} | stated
    return Impact(speed=1, **stated)


def map_face(project: Project, question: FaceQuestion, simulator: Simulator, listener: Listener) -> CapacityMap:
    setup, block = project.study.setup, typical_block(project, question)
    columns = _band_centres(setup.fence.net_length, question.columns)
    places = [_placed(block, across, up) for up in _rows(setup, block, question.rows) for across in columns]
    halves = [place.changed("across", abs(place.across)) for place in places]
    points = _search(setup, halves, question.tolerance, simulator, listener)
    note = f"{_held_fixed(block)} The fence is symmetric, so one half is simulated and mirrored."
    warnings = _warnings(setup, points, note, lambda at: f"{at.across:g} m across and {at.up:g} m up")
    return CapacityMap(question=question, fence=setup.fence, points=points, places=tuple(places), warnings=warnings)


def map_sizes(project: Project, question: SizeQuestion, simulator: Simulator, listener: Listener) -> CapacityMap:
    setup, block = project.study.setup, typical_block(project, question)
    lightest = question.lightest or max(block.mass / 8, 0.01)
    heaviest = question.heaviest or min(4 * block.mass, 1e6)
    if lightest >= heaviest:
        raise InputError(f"The lightest block, {lightest:g} kg, must be below {heaviest:g} kg.", field="lightest")
    sizes = [block.changed("mass", float(f"{mass:.4g}")) for mass in np.geomspace(lightest, heaviest, question.steps)]
    places = tuple(_placed(size, _module(setup)[0], _rows(setup, size, 1)[0]) for size in sizes)
    points = _search(setup, places, question.tolerance, simulator, listener)
    note = f"Every block strikes the centre of the net at {block.angle:g}° below the horizontal, without spin."
    warnings = _warnings(setup, points, note, lambda at: f"{at.mass:g} kg")
    return CapacityMap(question=question, fence=setup.fence, points=points, places=places, warnings=warnings)


def map_zones(project: Project, question: ZoneQuestion, simulator: Simulator, listener: Listener) -> ZoneFactors:
    setup, block = project.study.setup, typical_block(project, question)
    middle, width = _module(setup)
    areas = np.array(question.areas)
    bands = middle + (np.cumsum(areas) - areas / 2) * width / 2
    places = [_placed(block, middle, _rows(setup, block, 1)[0])]
    places += [_placed(block, across, up) for across in bands for up in _rows(setup, block, question.rows)]
    points = _search(setup, places, question.tolerance, simulator, listener)
    if not points[0].speed:
        raise InputError("The centre of the net stops no such block, so zones have no reference. Try a lighter one.")

    def least_by_zone(ratios: Iterable[float]) -> tuple[float, ...]:
        return tuple(np.reshape(list(ratios), (len(areas), -1)).min(axis=1).clip(0, 1).tolist())

    by_failure = least_by_zone(point.energy_kj / points[0].energy_kj for point in points[1:])
    by_rope_force = None
    note = _held_fixed(block)
    if any(map(_upslope_force, points[0].trials)):
        # A block that gets through loads the ropes less, so they are compared at a speed that every point stops.
        speed = min(point.speed for point in points if point.speed)
        jobs = [(setup, place.changed("speed", speed)) for place in places]
        forces = [_upslope_force(result) for result in simulator.run(jobs, lambda result: None)]
        by_rope_force = least_by_zone(forces[0] / max(force, 1e-9) for force in forces[1:])
        note += f" Rope forces are compared at {speed:.3g} m/s."
        note += " Against the one published simulation, this model understates how they rise in a side impact."
    names = _PUBLISHED_NAMES if len(areas) == len(_PUBLISHED_NAMES) else [f"zone {n + 1}" for n in range(len(areas))]
    factors = np.minimum(by_failure, by_rope_force or by_failure)
    return ZoneFactors(
        question=question,
        zones=tuple(
            Zone(name=name, area=area, capacity=max(round(factor, 3), _LEAST_FACTOR), confirmed=True)
            for name, area, factor in zip(names, question.areas, factors.tolist(), strict=True)
        ),
        by_failure=by_failure,
        by_rope_force=by_rope_force,
        centre_energy_kj=points[0].energy_kj,
        module_width=width,
        warnings=_warnings(setup, points, note, lambda at: f"{at.across:g} m across and {at.up:g} m up"),
    )


def _module(setup: Setup) -> tuple[float, float]:
    """Return the centre of the most central module, across from that of the net, and its width."""
    modules = getattr(setup.fence, "modules", 1)
    width = setup.fence.net_length / modules
    return 0.0 if modules % 2 else width / 2, width


def _band_centres(length: float, count: int) -> list[float]:
    return (length * (np.arange(count) - (count - 1) / 2) / count).tolist()


def _rows(setup: Setup, block: Impact, count: int) -> list[float]:
    """Return the centres of equal bands up the fence, none lower than a block that rolls on the ground."""
    lowest = setup.up_at(0.0, block.mass, block.angle) if setup.ground else -np.inf
    return [max(up, lowest) for up in _band_centres(setup.fence.height, count)]


def _placed(block: Impact, across: float, up: float) -> Impact:
    return block.changed("across", round(float(across), 3) + 0.0).changed("up", round(float(up), 3) + 0.0)


def _search(
    setup: Setup, places: Sequence[Impact], tolerance: float, simulator: Simulator, listener: Listener
) -> tuple[Capacity, ...]:
    distinct = list(dict.fromkeys(places))
    done = 0

    def advanced(found: int, result: ImpactResult) -> None:
        nonlocal done
        done += 1
        total = max(_IMPACTS_A_SEARCH * len(distinct), done + len(distinct) - found)
        listener(Progress(done=done, total=total, result=result))

    listener(Progress(done=0, total=_IMPACTS_A_SEARCH * len(distinct)))
    found = find_capacities([(setup, place) for place in distinct], simulator, tolerance, advanced=advanced)
    return tuple(found[distinct.index(place)] for place in places)


def _upslope_force(result: ImpactResult) -> float:
    return max((force for name, force in result.cable_forces_kn.items() if "upslope" in name), default=0.0)


def _held_fixed(block: Impact) -> str:
    return f"Every block weighs {block.mass:g} kg and comes at {block.angle:g}° below the horizontal, without spin."


def _warnings(setup: Setup, points: Sequence[Capacity], note: str, name: Callable[[Impact], str]) -> tuple[str, ...]:
    distinct = list(dict.fromkeys(points))
    at_points = [f"At {name(point.impact)}: {' '.join(point.warnings)}" for point in distinct if point.warnings]
    trials = [trial for point in distinct for trial in point.trials]
    return (*at_points, *impact_warnings(trials), note, *model_assumptions(setup))


def _figure(energy_kj: float) -> str:
    return f"{float(f'{energy_kj:.3g}'):g}"
