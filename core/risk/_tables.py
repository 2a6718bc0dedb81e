"""An assessment written out as tables of text, which the command line, the window and the report all print."""

from collections.abc import Iterable, Iterator

from talusnet.core.risk._assessment import RiskAssessment
from talusnet.core.risk._design import Element
from talusnet.core.risk._format import at_least, chance, number, verdict
from talusnet.core.risk._kinematics import Marginal
from talusnet.core.risk._result import Check, CodeCheck, Failure, Table


def write_tables(result: RiskAssessment) -> tuple[Table, ...]:
    tables = [_site(result), *_failure(result), _required(result), _compliant(result)]
    for code in result.codes:
        tables += _code(code)
    return (*tables, *_kits(result), *_residual(result))


def _table(key: str, title: str, columns: str, rows: Iterable[tuple[str, ...]], notes: Iterable[str] = ()) -> Table:
    return Table(key=key, title=title, columns=tuple(columns.split("|")), rows=tuple(rows), notes=tuple(notes))


def _amount(value: float | None, unit: str, digits: int = 4) -> str:
    return "–" if value is None else f"{number(value, digits)} {unit}".rstrip()


def _site(result: RiskAssessment) -> Table:
    law = result.mass

    def origin(name: str) -> str:
        return "from the survey" if name in law.fitted else "stated" if getattr(law, name) else "no scatter of mass"

    def marginal(name: str, item: Marginal, unit: str) -> tuple[str, str, str]:
        source = {
            "stated": "normal law through the stated percentiles",
            "trajectory_percentiles": f"normal law through the percentiles of {item.rows:,} values",
            "trajectory_rows": f"{item.rows:,} values of the trajectories or the loading",
        }[item.source]
        return f"{name}, 95 % and 99 %", f"{number(item.p95)} and {number(item.p99)} {unit}", source

    shape = number(law.pareto_shape)
    if "pareto_shape" in law.fitted and law.surveyed_blocks:
        shape += f" ± {number(law.pareto_shape / law.surveyed_blocks**0.5, 2)}"
    rows = [
        ("Event rate λ", _amount(law.event_rate, "a year"), origin("event_rate")),
        ("Threshold mass M_th", _amount(law.threshold_mass, "kg"), origin("threshold_mass")),
        ("Pareto shape α", shape, origin("pareto_shape")),
        ("Surveyed blocks N", number(law.surveyed_blocks), origin("surveyed_blocks")),
        ("Largest block", _amount(law.largest_mass, "kg"), f"return period {number(law.max_return_period)} years"),
        marginal("Speed", result.speed, "m/s"),
        marginal("Height", result.height, "m"),
    ]
    if result.arrival_rate != law.event_rate:
        rows.insert(1, ("Reaching the fence", _amount(result.arrival_rate, "a year"), "λ × the stated share"))
    return _table("site", "Site", "Quantity|Value|Basis", rows)


def _failure(result: RiskAssessment) -> Iterator[Table]:
    capacity, annual, lifetime = result.capacity, result.annual_failure, result.working_life_failure
    if not (capacity and annual and lifetime):
        return
    larger = f"Total with the blocks above {number(result.largest_mass)} kg"
    names = {"energy": "By energy", "height": "By height", "total": "Total", "with_larger_blocks": larger}
    rows = [(name, chance(getattr(annual, key)), chance(getattr(lifetime, key))) for key, name in names.items()]
    if annual.interval and lifetime.interval:
        yearly, lifelong = (" to ".join(map(chance, ends)) for ends in (annual.interval, lifetime.interval))
        rows.insert(3, ("90 % interval of the total", yearly, lifelong))
    columns = f"Failure|In a year|In {result.design.working_life:g} years"
    title = f"Failure probability ({result.design.variant} variant)"
    yield _table("failure", title, columns, rows, (f"Capacity used. {capacity.label}.", *capacity.assumptions))
    if capacity.zones:
        zones = [
            (
                zone.name or str(index + 1),
                f"{zone.capacity:g}" + ("" if zone.confirmed else " (unconfirmed)"),
                _amount(zone.capacity * (capacity.energy_kj or 0), "kJ"),
                f"{100 * weight:.1f} %",
            )
            for index, (zone, weight) in enumerate(zip(capacity.zones, capacity.weights, strict=True))
        ]
        yield _table("zones", "Zones", "Zone|Fraction of the rating|Capacity|Impacts", zones)


def _class_name(result: RiskAssessment, name: str | None) -> str:
    if name is None:
        return "none is enough"
    return name if result.design.energy_classes else f"{name} (unconfirmed)"


def _required(result: RiskAssessment) -> Table:
    needed, design = result.required, result.design
    block = f"m95 = {number(needed.characteristic_mass)} kg"
    rows = [
        ("Energy E_B", at_least(needed.energy_kj, "kJ"), f"fails at {chance(needed.energy_target)} a year"),
        ("Height h_B", at_least(needed.height, "m"), f"fails at {chance(needed.height_target)} a year"),
        ("EAD class", _class_name(result, needed.energy_class), "the smallest with this MEL"),
        ("Equivalent γ_E", number(needed.energy_factor, 3), f"E_B / (½ m95 v95²), {block}"),
        ("Equivalent γ_H", number(needed.height_factor, 3), "h_B / (h95 + r)"),
        ("Equivalent γ_h", number(needed.trajectory_height_factor, 3), "(h_B − r) / h95"),
    ]
    period = "a year" if design.target_over == "year" else f"in {design.working_life:g} years"
    note = f"For the site's blocks up to {number(result.mass.largest_mass)} kg."
    title = f"Fence for a target of {chance(design.target)} {period}"
    return _table("required", title, "Quantity|Value|Basis", rows, [note])


def _total(failure: Failure | None) -> str:
    return chance(failure.total if failure else None)


def _compliant(result: RiskAssessment) -> Table:
    rows = [
        (
            code.code,
            f"{at_least(code.required_energy_kj, 'kJ')} {code.level}",
            at_least(code.required_height, "m"),
            _class_name(result, code.energy_class),
            _amount(code.class_energy_kj, "kJ"),
            _total(code.compliant_failure),
        )
        for code in result.codes
    ]
    notes = [
        "The yearly figure is for a fence of that class and exactly that height.",
        "No shipped factor or class was read in the standards themselves. Each must be checked against them.",
    ]
    columns = "Code|Energy|Height|EAD class|Its MEL|Failure a year"
    return _table("compliant", "Smallest fence that each code accepts", columns, rows, notes)


def _outcome(check: Check) -> str:
    if check.passes is None:
        return f"needs {check.missing}"
    return verdict(check.passes) if check.governs else f"{verdict(check.passes).lower()} (for information)"


def _code(code: CodeCheck) -> list[Table]:
    key = code.code.split()[0].lower()
    sources = list(dict.fromkeys(factor.source for factor in code.factors))
    factors = [
        (item.name, item.symbol, _amount(item.value, item.unit), f"{item.status} [{sources.index(item.source) + 1}]")
        for item in code.factors
    ]
    steps = [(step.name, step.formula, step.numbers, _amount(step.value, step.unit, 5)) for step in code.steps]
    checks = [
        (
            check.name,
            check.rule,
            _amount(check.action, check.unit),
            _amount(check.resistance, check.unit),
            "–" if check.utilisation is None else f"{check.utilisation:.3f}",
            _outcome(check),
        )
        for check in code.checks
    ]
    notes = [code.basis]
    if marked := [factor.symbol for factor in code.factors if factor.status != "entered"]:
        notes.append(f"Not confirmed against the standard: {'; '.join(marked)}.")
    cited = (f"[{index}] {source}" for index, source in enumerate(sources, 1))
    columns = "Check|Rule|Action|Resistance|Utilisation|Result"
    return [
        _table(f"{key}_factors", f"{code.code}: factors", "Factor|Symbol|Value|Status", factors, cited),
        _table(f"{key}_steps", f"{code.code}: design values", "Quantity|Formula|With values|Result", steps, notes[1:]),
        _table(f"{key}_checks", f"{code.code}: checks ({verdict(code.passes)})", columns, checks, notes),
    ]


def _kits(result: RiskAssessment) -> Iterator[Table]:
    rows = [
        (
            kit.name,
            _amount(kit.energy_kj, "kJ"),
            _amount(kit.height, "m"),
            _total(kit.annual_failure),
            "meets" if kit.meets_target else "MISSES",
            *map(verdict, kit.passes.values()),
        )
        for kit in result.kits
    ]
    if rows:
        columns = "|".join(["Kit|MEL|Height|Failure a year|Target", *(code.code for code in result.codes)])
        note = "Incomplete: no check fails, but one lacks a value. The codes' factors are not confirmed."
        yield _table("kits", "Your kits at this site", columns, rows, [note])


def _residual(result: RiskAssessment) -> Iterator[Table]:
    risk, element = result.residual, result.design.element
    if risk is None:
        return
    outcome = {
        True: "acceptable",
        False: "NOT ACCEPTABLE",
        None: "not shown" if result.capacity else "needs a capacity",
    }
    stated = element.acceptable_risk != Element().acceptable_risk
    rows = [
        ("Without the fence", chance(risk.without_fence), outcome[risk.without_fence <= risk.acceptable]),
        ("With the fence", chance(risk.with_fence), outcome[risk.is_acceptable]),
        (f"From blocks above {number(result.largest_mass)} kg", chance(risk.larger_blocks), "not counted above"),
        ("Acceptable", chance(risk.acceptable), "stated" if stated else "unconfirmed default"),
    ]
    note = (
        f"Risk = {number(result.arrival_rate)} blocks a year × exposure {number(element.exposure)} × reach "
        f"{element.reach:g} × vulnerability {element.vulnerability:g} × value {number(element.value)} × the mean over "
        "the blocks of (gets past × share of full damage)."
    )
    title = f"Residual risk: {element.name}" if element.name else "Residual risk"
    yield Table(
        key="residual", title=title, columns=("Risk", f"{risk.unit} a year", "Result"), rows=tuple(rows), notes=(note,)
    )
