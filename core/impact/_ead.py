"""A simulation of the impact tests of EAD 340059-00-0106."""

from dataclasses import dataclass, replace
from threading import Event
from typing import Literal

from talusnet.core.errors import InputError
from talusnet.core.fence import Structure
from talusnet.core.impact._referee import cable_levels, clear_height
from talusnet.core.impact._result import ImpactResult
from talusnet.core.impact._run import Run
from talusnet.core.impact._setup import Impact, Setup
from talusnet.core.impact._simulate import strike
from talusnet.core.impact._standing import at_rest, standing_fence

_SPEED = 25.0  # m/s
_DENSITY = 2700.0  # kg/m3, within the 2500 to 3000 that the test allows
_FRICTION = 0.4  # concrete on steel, as in De Biagi et al.
_SEL_SHARE = 1 / 3
_NOTICE = (
    "This is a simulation, not a certificate. The model is compared with another simulation, not with physical tests."
)


@dataclass(frozen=True, kw_only=True, eq=False)
class EadTest:
    """One impact at the maximum energy level (MEL), or two at the service level (SEL) with no repair between them."""

    level: str
    energy_kj: float  # of each impact
    impacts: tuple[ImpactResult, ...]  # the second SEL impact is left out if the first got through
    heights_after: tuple[float | None, ...]  # m between the cables, at rest without the block; None on failure
    nominal_height: float  # m between the cables at the same place before the test
    notes: tuple[str, ...]

    @property
    def stopped(self) -> bool:
        """Whether every block was stopped."""
        return all(result.mode.failed is False for result in self.impacts)


def ead_test(
    setup: Setup,
    *,
    mel_kj: float,
    level: Literal["MEL", "SEL"] = "MEL",
    cancelled: Event | None = None,
    record: bool = False,
) -> EadTest | None:
    """Send the standard block at 25 m/s square into the middle module of a kit rated `mel_kj`; None if cancelled.

    The test has its own block, and no ground.
    """
    if not 1 <= mel_kj <= 50_000:
        raise InputError(f"The maximum energy level must be 1 to 50,000 kJ; got {mel_kj:g}.", field="mel_kj")
    if level not in ("MEL", "SEL"):
        raise InputError(f"The level is MEL or SEL; got {level!r}.", field="level")
    fence, energy = setup.fence, mel_kj * (1 if level == "MEL" else _SEL_SHARE)
    rig = Setup(fence=fence, block={"shape": "ead", "density": _DENSITY, "friction": _FRICTION}, solver=setup.solver)
    across = fence.post_spacing / 2 if fence.type == "post" and fence.modules % 2 == 0 else 0.0
    impact = Impact(speed=_SPEED, angle=fence.lean, mass=2000 * energy / _SPEED**2, across=across)
    structure = standing_fence(rig, cancelled)
    if structure is None:
        return None

    nominal = clear_height(structure, structure.model.positions, across, fence)
    results, heights = [], list[float | None]()
    for _ in range(1 if level == "MEL" else 2):
        outcome = strike(rig, structure, impact, cancelled, record)
        if outcome is None:
            return None
        results.append(outcome[0])
        if outcome[0].mode.failed is not False:
            heights.append(None)
            break
        structure = at_rest(_damaged(outcome[1]), cancelled)
        if structure is None:
            return None
        bottom, top = cable_levels(structure, structure.model.positions, across, fence)
        heights.append(top - bottom)
        impact = impact.changed("up", (bottom + top) / 2)

    notes = [_NOTICE, "The block flies square to the fence, so gravity adds little energy, unlike in a vertical drop."]
    if level == "SEL":
        notes.append("SEL is taken as a third of MEL, which has not been confirmed against the standard.")
    if fence.type != "post" or fence.modules != 3:
        notes.append("The standard tests three modules on four posts, which this fence is not.")
    return EadTest(
        level=level,
        energy_kj=energy,
        impacts=tuple(results),
        heights_after=tuple(heights),
        nominal_height=nominal,
        notes=tuple(notes),
    )


def _damaged(run: Run) -> Structure:
    """Return the fence with what the run stretched and broke, hung up again from where it stood."""
    return replace(run.structure, model=replace(run.structure.model, reached=run.simulation.tie_states().reached))
