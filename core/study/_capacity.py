"""The speed at which a fence first fails, found by simulating impacts rather than by interpolating between them."""

import math
from collections.abc import Callable, Collection, Generator, Sequence
from dataclasses import dataclass
from threading import Event

from talusnet.core.errors import InputError
from talusnet.core.impact import Impact, ImpactResult, Mode, Setup
from talusnet.core.study._simulator import Cancelled, Job, Simulator
from talusnet.core.study._store import StudyStore

# Every search climbs the same ladder, so that one finds in the store the impacts of another.
_LADDER = tuple(round(3 * 1.4**rung, 2) for rung in range(11))  # 3 to 87 m/s
_BELOW_LADDER = (2.1, 1.5, 1.0)
_BREAKS = (Mode.THROUGH, Mode.COLLAPSE)
_MISSES = (Mode.FLEW_OVER, Mode.BESIDE)

Search = Generator[Impact, ImpactResult, "Capacity"]


@dataclass(frozen=True, kw_only=True, eq=False)
class Capacity:
    """What a fence stops of one kind of block. The limit lies between `speed` and `failed_speed`."""

    speed: float  # m/s, the fastest block stopped below the first failure; 0 if none was stopped
    failed_speed: float | None  # m/s; None if the fence held at every speed tried
    mode: Mode | None  # how it ended at `failed_speed`
    trials: tuple[ImpactResult, ...]  # by rising speed
    warnings: tuple[str, ...]

    @property
    def impact(self) -> Impact:
        """The impact at the limit: the one stopped at `speed`, or else the slowest tried."""
        return next((item.impact for item in self.trials if item.impact.speed == self.speed), self.trials[0].impact)

    @property
    def energy_kj(self) -> float:
        """Translational energy at `speed`."""
        return self.impact.energy_kj if self.speed else 0.0


def critical_speed(
    setup: Setup,
    impact: Impact,
    *,
    tolerance: float = 0.02,
    failures: Collection[Mode] | None = None,
    store: StudyStore | None = None,
    cancelled: Event | None = None,
) -> Capacity | None:
    """Return the lowest speed at which the fence goes from stopping a block to failing; None if cancelled.

    The block is `impact` at any speed. Failure is not monotone in speed, so the search climbs from 3 m/s in steps of
    40 % before it halves the first step that fails down to the relative `tolerance`; a band of failure narrower than
    a step can be missed. `failures` limits the outcomes that count, such as `[Mode.THROUGH]` for the net's strength.
    An undecided impact never counts as stopped.
    """
    with Simulator(store or StudyStore(), 1, None, cancelled) as simulator:
        try:
            return find_capacities([(setup, impact)], simulator, tolerance, failures)[0]
        except Cancelled:
            return None


def find_capacities(
    jobs: Sequence[Job],
    simulator: Simulator,
    tolerance: float,
    failures: Collection[Mode] | None = None,
    advanced: Callable[[int, ImpactResult], None] = lambda found, result: None,
) -> list[Capacity]:
    """Run one search for each job, side by side. `advanced` gets the count of searches ended and each result."""
    if not 1e-4 <= tolerance <= 0.4:
        raise InputError(f"The tolerance must lie between 0.0001 and 0.4; got {tolerance:g}.", field="tolerance")
    searches = [_search(impact, tolerance, failures) for _, impact in jobs]
    asked = {place: next(search) for place, search in enumerate(searches)}
    found: dict[int, Capacity] = {}
    while asked:
        batch = [(jobs[place][0], impact) for place, impact in asked.items()]
        results = simulator.run(batch, lambda result: advanced(len(found), result))
        for place, result in zip(list(asked), results, strict=True):
            try:
                asked[place] = searches[place].send(result)
            except StopIteration as end:
                found[place] = end.value
                del asked[place]
    return [found[place] for place in range(len(jobs))]


def _search(block: Impact, tolerance: float, failures: Collection[Mode] | None) -> Search:
    trials: dict[float, ImpactResult] = {}

    def holds(speed: float) -> bool:
        mode = trials[speed].mode
        if mode is Mode.UNDECIDED or mode in _MISSES:
            return False
        return not mode.failed or (failures is not None and mode not in failures)

    # Climb until the fence breaks, or has failed twice running after holding: once may be a block that slipped under.
    for speed in _LADDER:
        trials[speed] = yield block.changed("speed", speed)
        held = [holds(tried) for tried in trials]
        if not held[-1] and (trials[speed].mode in _BREAKS + _MISSES or (any(held) and not held[-2])):
            break
    if trials[speed].mode not in _MISSES:
        for speed in _BELOW_LADDER:
            if not any(map(holds, trials)):
                trials[speed] = yield block.changed("speed", speed)

    first_held = min(filter(holds, trials), default=0.0)
    high = min((speed for speed in trials if speed > first_held and not holds(speed)), default=math.inf)
    low = max((speed for speed in trials if speed < high), default=0.0)
    while low and high < math.inf and high > low * (1 + tolerance):
        speed = float(f"{math.sqrt(low * high):.6g}")
        trials[speed] = yield block.changed("speed", speed)
        low, high = (speed, high) if holds(speed) else (low, speed)

    warnings = []
    if not low:
        warnings.append(f"No block was stopped at any speed tried; the slowest went {_how(trials[high])}.")
    elif high == math.inf:
        warnings.append(f"The fence held at every speed up to {low:g} m/s, so its capacity is at least this.")
    if slow := [speed for speed in sorted(trials) if speed < first_held]:
        warnings.append(f"Slower blocks were not stopped either: one went {_how(trials[slow[-1]])}.")
    if again := [speed for speed in sorted(trials) if speed > high and holds(speed)]:
        warnings.append(f"A block went {_how(trials[high])}, but one at {again[-1]:.3g} m/s was stopped.")
    if low and trials[low].broken:
        whole = [speed for speed in sorted(trials) if speed < low and holds(speed) and not trials[speed].broken]
        warnings.append(
            f"The block stopped at {low:.3g} m/s tore the net, so a slower one may get through."
            + (f" The fastest that was tried and tore nothing came at {whole[-1]:.3g} m/s." if whole else "")
        )
    return Capacity(
        speed=low,
        failed_speed=high if high in trials else None,
        mode=trials[high].mode if high in trials else None,
        trials=tuple(trials[speed] for speed in sorted(trials)),
        warnings=tuple(warnings),
    )


def _how(result: ImpactResult) -> str:
    return f"on at {result.impact.speed:.3g} m/s ({result.mode.label})"
