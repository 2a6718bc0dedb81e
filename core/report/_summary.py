"""The first page: the answer, and how far it may be trusted."""

import re
from collections.abc import Iterator, Mapping

from talusnet.core._words import percent
from talusnet.core.report._basis import Basis
from talusnet.core.report._content import Block, Bullets, Paragraph, Row, Table, Tone, Verdict, counted
from talusnet.core.report._limits import findings, loading_assumptions
from talusnet.core.report._wording import (
    METHODS,
    describe_fence,
    describe_rating,
    is_bound,
    is_quick_look,
    quote_probability,
)
from talusnet.core.risk import RiskAssessment
from talusnet.core.risk import format_probability as chance
from talusnet.core.study import StudyResult

_MOST_ASSUMPTIONS = 2  # on this page: the size of the blocks, and where they strike


def summary(basis: Basis, sections: Mapping[str, int]) -> Iterator[Block]:
    """`sections` gives the number of each other chapter by its key."""
    yield verdict(basis)
    yield Table("summary", "", ("Finding", "Value"), list(_figures(basis)))
    yield Paragraph("Before relying on these figures", "heading")
    yield Bullets(list(_cautions(basis, sections)))


def verdict(basis: Basis) -> Verdict:
    """Judge the fence against its target. It is said to meet it only where nothing known puts that in doubt."""
    risk, result = basis.risk, basis.result
    if risk is None:
        per_block = f" Failure probability per block: {_lowered(quote_probability(result))}" if result else ""
        title = "No verdict: there is no yearly figure to set against a target"
        return Verdict(title, basis.no_risk + per_block, "open")
    target, failure = f"the target of {_target(risk)}", risk.annual_failure
    needs = f"At this site, {target} calls for a fence of at least {risk.required.label}."
    if failure is None:
        return Verdict("No verdict: the fence's capacity is not known", needs, "open")

    simulated, faults = basis.yearly_source, dict(_faults(risk))
    misses = risk.meets_target is False
    sentences = [f"The probability that a block gets past in a year is {_lowered(_yearly(basis, risk))}"]
    tone: Tone = "open"
    if misses and (failure.interval or (failure.total,))[0] > risk.annual_target:
        title = f"{'On a quick look, the' if simulated and is_quick_look(simulated) else 'The'} fence misses {target}"
        return Verdict(title, " ".join([*sentences, needs, *faults.values()]), "bad")
    if doubts := [*_open_ends(risk), *_doubts(basis, risk)]:
        title = f"The fence is not shown to meet {target}"
        sentences += doubts
        tone = "bad" if misses and not (simulated and is_bound(simulated)) else "open"
    elif failure.with_larger_blocks > risk.annual_target:
        title = f"The fence meets {target} only for blocks up to {risk.largest_mass:,.0f} kg"
        sentences += [f"Heavier ones arrive at {chance(risk.larger_blocks_rate)} a year; if they pass, it is missed."]
    else:
        title, tone = f"The fence meets {target}", "good"
        sentences += ["This holds under the assumptions of this report."]
    if faults:
        title, tone = f"{title}, {'but' if tone == 'good' else 'and'} {' and '.join(faults)}", "bad"
    return Verdict(title, " ".join([*sentences, *faults.values()]), tone)


def _faults(risk: RiskAssessment) -> Iterator[tuple[str, str]]:
    """Yield what else is wrong with the fence, in a few words and in a sentence."""
    if failed := [code.code for code in risk.codes if code.passes is False]:
        yield "fails a code check", f"The rated kit fails the checks of {' and '.join(failed)}."
    if risk.residual and risk.residual.is_acceptable is False:
        yield "leaves too great a risk", "The risk behind the fence is not acceptable."


def _open_ends(risk: RiskAssessment) -> Iterator[str]:
    """Yield why the yearly figure itself does not settle whether the target is met."""
    failure = risk.annual_failure
    assert failure
    if risk.meets_target is False:
        yield "The simulation leaves room for a figure on either side of the target."
    elif failure.interval and failure.interval[1] > risk.annual_target:
        yield "The top of that range is above the target."
    elif risk.meets_target is None:
        yield "The site has blocks heavier than those that were simulated."


def _doubts(basis: Basis, risk: RiskAssessment) -> Iterator[str]:
    """Yield why a figure that looks low enough may not be trusted."""
    simulated, capacity = basis.yearly_source, risk.capacity
    assert capacity
    if simulated and is_quick_look(simulated):
        yield "A quick look cannot show that a target is met; that takes the adaptive method."
    if simulated and not simulated.variables:
        yield "It rests on a single block, since nothing varies in this study."
    lightest_kj = risk.mass.threshold_mass * risk.speed.p99**2 / 2000
    if capacity.energy_kj is not None and lightest_kj > capacity.energy_kj * min(capacity.fractions):
        yield "Blocks lighter than those counted can also break the fence, so the figure is too low."
    if basis.result and not simulated and basis.result.interval[0] * risk.arrival_rate > risk.annual_target:
        yield (
            f"That figure rests on {_origin(risk)}, "
            f"but in the simulation at least {percent(basis.result.interval[0])} of the blocks get past, which at "
            "this site would miss the target."
        )


def _origin(risk: RiskAssessment) -> str:
    return "the capacity map" if risk.capacity and risk.capacity.source == "simulated_capacity" else "the rating"


def _lowered(text: str) -> str:
    return text[:1].lower() + text[1:]


def _target(risk: RiskAssessment) -> str:
    design = risk.design
    period = "a year" if design.target_over == "year" else f"in {design.working_life:g} years"
    figure = f"{design.target:g}" if design.target >= 0.01 else re.sub(r"\.?0+e", "e", chance(design.target))
    return f"{figure} {period}"


def _yearly(basis: Basis, risk: RiskAssessment, *, lifelong: bool = False) -> str:
    failure, simulated = risk.working_life_failure if lifelong else risk.annual_failure, basis.yearly_source
    assert failure
    if not failure.total and not (failure.interval and failure.interval[1]):
        return "Too small for the data to resolve, which is not the same as zero."
    total = chance(failure.total)
    if simulated is None or failure.interval is None:
        return f"{total}."
    low, high = map(chance, failure.interval)
    if is_bound(simulated):
        return f"Below {high}, a bound."
    if is_quick_look(simulated):
        return f"Between {low} and {high}, on a quick look."
    return f"{total}, with a 90 % interval of {low} to {high}."


def _figures(basis: Basis) -> Iterator[Row]:
    study, result, risk = basis.project.study, basis.result, basis.risk
    if basis.has_fence:
        yield "Fence", describe_fence(study.fence)
    if risk and (kit := describe_rating(study.rating)):
        yield "Rating", kit
    if result:
        yield "Failure probability per block", quote_probability(result)
        yield "Evidence", _evidence(result)
    else:
        yield "Failure probability per block", "Not simulated."
    if basis.face:
        yield "Capacity over the net", basis.face.headline
    if risk is None:
        yield "Failure probability per year", "Not computed."
        return
    if risk.capacity:
        exact = "" if basis.yearly_source else f" From {_origin(risk)}, which is taken as exact: no interval."
        yield "Failure probability per year", _yearly(basis, risk) + exact
        yield f"In {risk.design.working_life:g} years", _yearly(basis, risk, lifelong=True)
    yield (
        "Fence for the target",
        f"At least {risk.required.label}, for the site's blocks up to {risk.mass.largest_mass:,.0f} kg.",
    )
    yield (
        "Not counted",
        f"Blocks above {risk.largest_mass:,.0f} kg, which arrive at {chance(risk.larger_blocks_rate)} a year.",
    )
    for code in risk.codes:
        lacking = "Incomplete: a check lacks a value" if describe_rating(study.rating) else "Not checked: no rated kit"
        outcome = {True: "Passes", False: "FAILS", None: lacking}[code.passes]
        yield code.code, f"{outcome}. It asks for {code.label}."
    if risk.residual and risk.residual.with_fence is not None:
        yield "Risk behind the fence", _residual(basis, risk)


def _evidence(result: StudyResult) -> str:
    count = len(result.impacts)
    origin = (
        counted(count, "simulated impact") if result.source == "solver" else f"{count:,} responses from {result.source}"
    )
    undecided = f", {result.undecided} undecided" if result.undecided else ""
    over = f" Of all blocks, {percent(result.height_failure)} fly over the fence." if result.height_failure else ""
    return f"{origin}, by {METHODS[result.method]}: {result.estimate.failures} got past{undecided}.{over}"


def _residual(basis: Basis, risk: RiskAssessment) -> str:
    loss = risk.residual
    assert loss
    amount = f"{chance(loss.with_fence)} {loss.unit} a year" if loss.with_fence else "Too small for the data to resolve"
    if loss.is_acceptable is False:
        return f"{amount}: NOT ACCEPTABLE."
    if loss.is_acceptable is None or any(_doubts(basis, risk)):
        return f"{amount}: not shown to be acceptable."
    if (loss.with_fence or 0) + loss.larger_blocks > loss.acceptable:
        return f"{amount}: acceptable only without the blocks that are not counted."
    return f"{amount}: acceptable."


def _cautions(basis: Basis, sections: Mapping[str, int]) -> Iterator[str]:
    if basis.result and basis.result.source != "solver":
        yield "The responses were supplied from outside. Talusnet did not simulate or check them."
    for assumption in loading_assumptions(basis)[:_MOST_ASSUMPTIONS]:
        yield f"In the simulation, {_lowered(assumption)}"
    if basis.used_solver:
        yield (
            "The simulation has not been compared with physical tests, and no interval covers the error of the model "
            f"or of the trajectories (section {sections['evidence']})."
        )
    if basis.risk:
        yield f"The codes' shipped factors were not read in the standards themselves (section {sections['codes']})."
    warnings = sum(len(texts) for texts in findings(basis).values())
    raised = f"the {counted(warnings, 'warning')} that the study raised, and " if warnings else ""
    yield f"Section {sections['limits']} gives {raised}every assumption. It is part of this answer."
