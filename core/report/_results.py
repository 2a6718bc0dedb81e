"""The chapters on the simulation: its method, its result, the governing impact, the forces and the list of impacts."""

from collections.abc import Iterator
from functools import partial

from talusnet.core._words import percent
from talusnet.core.impact import Impact, ImpactResult, Mode
from talusnet.core.report import _charts, _result_charts
from talusnet.core.report._basis import Basis
from talusnet.core.report._content import Block, Number, Paragraph, Picture, Row, Table, counted, sentence_case
from talusnet.core.report._wording import describe_impact, is_bound, is_quick_look, name_and_unit, quote_probability
from talusnet.core.study import StudyResult

_MOST_PRINTED = 400  # impacts
_FEWEST_TO_RANK = 20  # failures in a sample; with fewer, chance alone gives a variable an effect of 0.3
_FORMATS = {"angle": ".1f", "plan_angle": ".1f", "spin": ".1f", "mass": ",.0f"}


def method(basis: Basis) -> Iterator[Block]:
    result = basis.result
    if basis.used_solver:
        yield Paragraph(
            "Each impact is simulated by the discrete element method. Net and ropes are masses joined by elements that "
            "carry only tension, and can yield and break. The fence first settles under its own weight. A rigid block "
            "then strikes it, and is followed until it is stopped or gets past. One that drops out of the net with no "
            "speed downslope has got past too, and is given a G just above 0."
        )
    yield Paragraph(
        "The response G is the block's horizontal speed after the fence over that before it. The fence fails when G is "
        "above 0, whether the block goes through, under, over or beside it. An impact that reaches no outcome is "
        "neither a catch nor a breach: it is counted as undecided, and widens the interval."
    )
    if result and result.variables:
        yield Paragraph(_estimator(result))
    if basis.answers:
        yield Paragraph(
            "A critical speed is found by repeating an impact at other speeds until a catch and a failure bracket it. "
            "The capacity quoted is that of the block that was stopped."
        )


def _estimator(result: StudyResult) -> str:
    plan = result.study.plan
    if result.method == "collocation":
        return (
            f"The failure probability is found by stochastic collocation (Bourrier, Lambert and Baroth 2015). G is "
            f"taken at {plan.points} values of each random variable, and interpolated by a polynomial. G jumps when a "
            "net tears, and a polynomial cannot follow a jump, so this is a quick look and not a figure to design on. "
            "The range given is that of the limit placed at either edge of the cells in which the outcome changes."
        )
    if result.method == "monte_carlo":
        return (
            f"The failure probability is the share of failures in a Monte Carlo sample of {plan.samples:,} blocks, "
            "from a scrambled Sobol sequence. The 90 % interval is Clopper and Pearson's."
        )
    reached = (
        "It reached that precision." if result.estimate.converged else "It ended before it reached that precision."
    )
    return (
        "The failure probability is found adaptively. Gaussian processes are fitted to the impacts so far, and each "
        "new batch goes where it most reduces the doubt about the probability. The 90 % interval covers the error of "
        "that fit, of the sampling and of undecided impacts. A region of failure that no impact touches and no trend "
        f"foretells would be missed. The run was to stop when half the interval fell to {100 * plan.precision:g} % of "
        f"the probability, or after {plan.max_impacts:,} new impacts. {reached}"
    )


def results(basis: Basis) -> Iterator[Block]:
    result = basis.result
    assert result
    yield Paragraph("Failure probability per block that reaches the fence", "heading")
    yield Paragraph(quote_probability(result), "lead")
    yield _outcomes(result)
    if result.variables and result.impacts:
        panels = [partial(_result_charts.paint_response, result=result)]
        caption = "The response G of each impact. Above 0 the fence fails."
        if len(result.variables) > 1:
            panels.insert(0, partial(_result_charts.paint_map, result=result, axes_of=_leading(result)))
            is_shaded = result.estimate.failures and result.estimate.predict
            shading = ", shaded where the estimate expects failure" if is_shaded else ""
            caption = (
                f"Left: the impacts over the blocks that arrive{shading}. Right: their G. Above 0 the fence fails."
            )
        yield _charts.figure(caption, panels, height=225, shared_legend=True)
    yield from _evidence(result)
    limits = [item for item in result.critical if item.speed is not None]
    if limits:
        rows = [
            (
                Number(item.angle, ".1f"),
                Number(item.speed, ".1f"),
                Number(item.energy_kj),
                "extrapolated: do not rely on it" if item.extrapolated else "interpolated",
            )
            for item in limits
        ]
        columns = ("Angle below the horizontal (°)", "Speed (m/s)", "Energy (kJ)", "Basis")
        note = "Read from the estimate, with any other variables at their medians. The energy is translational."
        if is_quick_look(result):
            note += " In a quick look the limit may lie as low as the fastest block stopped at that angle."
        yield Table("critical", "Critical speed, above which the fence fails", columns, rows, [note])


def _outcomes(result: StudyResult) -> Table:
    modes = [item.mode for item in result.impacts]
    rows: list[Row] = []
    for mode in sorted({*modes, *map(Mode, result.by_outcome)}, key=lambda mode: (mode.failed is not False, mode)):
        share = result.by_outcome.get(mode.value)
        verdict = {True: "fails", False: "holds", None: "neither"}[mode.failed]
        quoted = percent(share) if share and not is_bound(result) else "–"
        rows.append((sentence_case(mode.label), verdict, Number(modes.count(mode), ",d"), quoted))
    notes = []
    if result.method != "monte_carlo" and result.variables:
        notes.append("The impacts are chosen, not drawn at random, so their counts are not probabilities.")
    if is_quick_look(result):
        notes.append("The probabilities are those of the interpolation.")
    columns = ("Outcome", "The fence", "Impacts", "Failure probability")
    return Table("outcomes", "Outcomes", columns, rows, [" ".join(notes)] if notes else ())


def _ranking(result: StudyResult) -> list[tuple[str, float]]:
    """Return the variables by falling effect, or none if the impacts cannot rank them."""
    estimate = result.estimate
    enough = _FEWEST_TO_RANK if result.method == "monte_carlo" else 1
    if len(result.variables) < 2 or estimate.failures < enough or not any(estimate.importance):
        return []
    return sorted(zip(result.variables, estimate.importance, strict=True), key=lambda pair: -pair[1])


def _leading(result: StudyResult) -> tuple[str, str]:
    """Return the two variables that matter most, in their usual order."""
    chosen = [name for name, _ in _ranking(result)[:2]] or result.variables[:2]
    x, y = sorted(chosen, key=result.variables.index)
    return x, y


def _evidence(result: StudyResult) -> Iterator[Picture]:
    charts: list[tuple[_charts.Painter, str]] = []
    if len(result.estimate.history) > 1:
        charts.append((partial(_result_charts.paint_convergence, result=result), "the estimate as impacts were added"))
    if ranking := _ranking(result):
        meaning = "the effect of each variable, from 0 (it tells nothing of which blocks fail) to 1 (it alone decides)"
        charts.append((partial(_result_charts.paint_ranking, ranking=ranking), meaning))
    if charts:
        painters, texts = zip(*charts, strict=True)
        caption = f"Left: {texts[0]}. Right: {texts[1]}." if len(texts) == 2 else f"{sentence_case(texts[0])}."
        yield _charts.figure(
            caption, painters, height=165 if len(result.estimate.history) > 1 else 50 + 18 * len(ranking)
        )


def governing(basis: Basis) -> Iterator[Block]:
    result, item = basis.result, basis.governing
    assert result and item
    why = (
        "the likeliest of the simulated failures"
        if item.mode.failed
        else "the most energetic that was simulated, since none that loaded the fence got past"
    )
    yield Paragraph(
        f"Impact {result.impacts.index(item) + 1} is {why}: {describe_impact(item.impact)}. Outcome: {item.mode.label}."
    )
    yield Table("governing", "Figures of the governing impact", ("Quantity", "Value", "Unit"), list(_figures(item)))
    replay = basis.replay
    if replay and replay.mode is not item.mode:
        yield Paragraph(
            f"Simulated again for the pictures below, this impact ended otherwise: {replay.mode.label}. It lies at the "
            "fence's limit, where the rounding of another processor can decide."
        )
    for still in basis.stills:
        yield Picture(still.caption, partial(bytes, still.png))
    if basis.no_stills:
        yield Paragraph(f"There are no 3D pictures. {basis.no_stills}", "note")
    if replay and replay.history:
        panels = [
            partial(_result_charts.paint_forces, history=replay.history, ropes=replay.cable_forces_kn),
            partial(_result_charts.paint_speed, history=replay.history),
        ]
        yield _charts.figure("Forces and speed during the governing impact.", panels, height=170)


def _figures(item: ImpactResult) -> Iterator[Row]:
    yield "Response G", Number(item.G, "+.3f"), ""
    yield "Peak force on the block", Number(item.peak_force_kn), "kN"
    yield "Travel of the block while the net holds it", Number(item.elongation, ".2f"), "m"
    yield "Time for that travel", Number(item.braking_time, ".2f"), "s"
    if item.residual_height is not None:
        yield "Height between the cables as the block stops", Number(item.residual_height, ".2f"), "m"
    for part, count in item.broken.items():
        yield f"Broken: {part}", Number(count, ",d"), "elements"
    yield "Gap in the energy balance", Number(100 * abs(item.energy_error), ".2f"), "%"


def forces(basis: Basis) -> Iterator[Block]:
    yield Paragraph(
        f"These are the greatest values in the {counted(len(basis.loaded), 'simulated impact')} that loaded the fence. "
        "They carry no partial factor and are not a bound: a block that was not simulated, such as one nearer a "
        "support, can give more. The fence is symmetric, so design each support for the greater of its own load and "
        "that of its mirror image."
    )
    for key, caption, name, quantities in (
        ("anchor_forces", "Peak load on each support", "Support", "support_forces_kn"),
        ("rope_forces", "Peak tension in each cable or rope", "Cable or rope", "cable_forces_kn"),
    ):
        if rows := _envelope(basis, quantities, ",.1f"):
            yield Table(key, caption, (name, "Block stopped (kN)", "In impact", "Any outcome (kN)", "In impact"), rows)
    if rows := _envelope(basis, "brake_strokes", ".2f"):
        columns = ("Brake or tail", "Block stopped (m)", "In impact", "Any outcome (m)", "In impact")
        yield Table("brake_strokes", "Greatest run of each brake or slipping tail", columns, rows)


def _envelope(basis: Basis, quantities: str, style: str) -> list[Row]:
    loaded = basis.loaded
    stopped = [(number, item) for number, item in loaded if not item.mode.failed]

    def greatest(name: str, impacts: list[tuple[int, ImpactResult]]) -> tuple[Number, Number]:
        values = [(getattr(item, quantities).get(name, 0.0), number) for number, item in impacts]
        value, number = max(values, default=(None, None))
        return Number(value, style), Number(number if value else None, "d")

    names = dict.fromkeys(name for _, item in loaded for name in getattr(item, quantities))
    return [(sentence_case(name), *greatest(name, stopped), *greatest(name, loaded)) for name in names]


def impacts(basis: Basis) -> Iterator[Block]:
    assert basis.result
    items = basis.result.impacts
    varying = [name for name in Impact.model_fields if len({getattr(item.impact, name) for item in items}) > 1]
    names = list(dict.fromkeys(("speed", "angle", *varying)))
    has_forces = bool(basis.loaded)

    def row(number: int, item: ImpactResult) -> Row:
        arrival = [Number(getattr(item.impact, name), _FORMATS.get(name, ".2f")) for name in names]
        force = [Number(item.peak_force_kn or None, ",.1f")] * has_forces
        energy = Number(item.impact.energy_kj, ",.1f")
        return Number(number, "d"), *arrival, energy, *force, Number(item.G, "+.3f"), item.mode.label

    rows = [row(number, item) for number, item in enumerate(items, 1)]
    notes = ["The angle is below the horizontal. Across and up are from the centre of the net."]
    if same := [name for name in Impact.model_fields if name not in names]:
        first = items[0].impact
        stated = (
            f"{Impact.facts(name).label.lower()} {getattr(first, name):.6g} {name_and_unit(name)[1]}" for name in same
        )
        notes[0] += f" In every impact: {', '.join(stated).replace(' °', '°')}."
    gravest = sorted(range(len(items)), key=lambda place: items[place].mode.failed is False)[:_MOST_PRINTED]
    if len(items) > _MOST_PRINTED:
        yield Paragraph(
            f"Of {len(items):,} impacts, {_MOST_PRINTED} are printed, those not stopped before any other. "
            "The exported tables hold them all."
        )
    headings = (f"{Impact.facts(name).label} ({Impact.facts(name).unit})" for name in names)
    columns = ("No.", *headings, "Energy (kJ)", *["Peak force (kN)"] * has_forces, "G", "Outcome")
    yield Table("impacts", "The impacts", columns, [rows[place] for place in sorted(gravest)], notes, all_rows=rows)
