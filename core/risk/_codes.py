"""The checks of UNI 11211-4 and ONR 24810, written out so that they can be followed by hand."""

import math
from collections.abc import Callable
from typing import Literal

from talusnet.core.risk._catalogue import class_service_energy, code_factor, frequency_class, smallest_class
from talusnet.core.risk._design import Design
from talusnet.core.risk._format import number
from talusnet.core.risk._hazard import Hazard
from talusnet.core.risk._mass import block_radius
from talusnet.core.risk._rating import Rating
from talusnet.core.risk._result import Check, CodeCheck, Factor, Failure, Step

YearlyFailure = Callable[[float, float], Failure]  # of a fence with this MEL (kJ) and height (m)


class _Sheet:
    """A calculation sheet, which records each factor, step and check as it is used."""

    def __init__(self, code: Literal["uni", "onr"], hazard: Hazard, design: Design, rating: Rating) -> None:
        self.code, self.hazard, self.design, self.rating = code, hazard, design, rating
        self.factors: list[Factor] = []
        self.steps: list[Step] = []
        self.checks: list[Check] = []

    def factor(self, key: str, choice: str = "") -> float:
        self.factors.append(code_factor(self.design, self.code, key, choice))
        return self.factors[-1].value

    def step(self, name: str, formula: str, numbers: str, terms: tuple[float, ...], value: float, unit: str) -> float:
        written = numbers.format(*(number(term, 5) for term in terms))
        self.steps.append(Step(name=name, formula=formula, numbers=written, value=value, unit=unit))
        return value

    def block(self, percentile: float) -> tuple[float, float]:
        """Write out and return the mass and the radius of the characteristic block."""
        law, density = self.hazard.blocks.law, self.hazard.density
        terms = law.threshold_mass, percentile, law.pareto_shape
        formula, numbers = "m_k = M_th (1 − P/100)^(−1/α)", "{} × (1 − {}/100)^(−1/{})"
        mass = self.step("Characteristic mass", formula, numbers, terms, law.percentile(percentile), "kg")
        formula, numbers = "r = (3 m_k / (4π ρ))^(1/3)", "(3 × {} / (4π × {}))^(1/3)"
        return mass, self.step("Block radius", formula, numbers, (mass, density), block_radius(mass, density), "m")

    def check(
        self,
        name: str,
        rule: str,
        unit: str,
        action: float | None,
        resistance: float | None,
        missing: str,
        governs: bool,
    ) -> None:
        used = None if action is None or resistance is None else action / resistance
        self.checks.append(
            Check(
                name=name,
                rule=rule,
                unit=unit,
                governs=governs,
                action=action,
                resistance=resistance,
                utilisation=used,
                passes=None if used is None else used <= 1 + 1e-12,
                missing=missing if used is None else "",
            )
        )

    def resistance(self, name: str, rated: float | None, symbol: str, factor: Factor, unit: str) -> float | None:
        """Write out and return a rated value over its factor."""
        if rated is None:
            return None
        formula = f"{symbol} / {factor.symbol}"
        return self.step(name, formula, "{} / {}", (rated, factor.value), rated / factor.value, unit)

    def check_energy(self, level: str, energy: float, factor: Factor, *, governs: bool) -> None:
        rated, name = self.rating.energy_kj, f"Resistance at {level}"
        if level == "SEL":
            rated = self.rating.service_energy_kj
            if rated is None and self.rating.energy_kj is not None:
                rated, name = class_service_energy(self.design, self.rating.energy_kj), "Resistance, class SEL"
        resistance = self.resistance(name, rated, level, factor, "kJ")
        rule = f"E_d ≤ {level} / {factor.symbol}"
        self.check(f"Energy at {level}", rule, "kJ", energy, resistance, f"the kit's {level}", governs)

    def check_distance(self, needed: float | None) -> None:
        absent = {"the kit's elongation": needed, "the clear distance": self.design.clear_distance}
        missing = " and ".join(name for name, value in absent.items() if value is None)
        self.check("Clear distance", "d_d ≤ clear distance", "m", needed, self.design.clear_distance, missing, True)

    def close(
        self,
        code: str,
        basis: str,
        level: Literal["MEL", "SEL"],
        energy: float,
        height: float,
        failure: YearlyFailure | None,
    ) -> CodeCheck:
        outcomes = {check.passes for check in self.checks if check.governs}
        name, class_energy = smallest_class(self.design, energy, level)
        return CodeCheck(
            code=code,
            basis=basis,
            factors=tuple(self.factors),
            steps=tuple(self.steps),
            checks=tuple(self.checks),
            passes=False if False in outcomes else None if None in outcomes else True,
            level=level,
            required_energy_kj=energy,
            required_height=height,
            energy_class=name,
            class_energy_kj=class_energy,
            compliant_failure=failure(class_energy, height) if failure and class_energy else None,
        )


def check_codes(
    hazard: Hazard, design: Design, rating: Rating, failure: YearlyFailure | None = None
) -> tuple[CodeCheck, ...]:
    """Apply both codes to the site and the kit. `failure` gives the yearly figure of the fence that each asks for."""
    return _uni(_Sheet("uni", hazard, design, rating), failure), _onr(_Sheet("onr", hazard, design, rating), failure)


def _uni(sheet: _Sheet, failure: YearlyFailure | None) -> CodeCheck:
    uni, rating, step = sheet.design.uni, sheet.rating, sheet.step
    v95, h95 = sheet.hazard.speed.marginal.p95, sheet.hazard.height.marginal.p95
    model, ground = sheet.factor("gamma_tr", uni.trajectory_model), sheet.factor("gamma_dp", uni.topography)
    volume, weight = sheet.factor("gamma_vol", uni.block_survey), sheet.factor("gamma_weight")
    consequences = sheet.factor("gamma_r", uni.consequences)
    sheet.factor("gamma_mel", uni.layout)
    sheet.factor("gamma_sel")
    by_level = dict(zip(("MEL", "SEL"), sheet.factors[-2:], strict=True))
    stretch, least_freeboard = sheet.factor("gamma_elongation", uni.layout), sheet.factor("min_freeboard")

    def product(name: str, formula: str, unit: str, *terms: float) -> float:
        return step(name, formula, " × ".join(["{}"] * len(terms)), terms, math.prod(terms), unit)

    block, radius = sheet.block(uni.block_percentile)
    mass = product("Design mass", "m_d = m_k γ_VOL γ_γ", "kg", block, volume, weight)
    speed = product("Design speed", "v_d = v95 γ_Tr γ_Dp", "m/s", v95, model, ground)
    energy = step(
        "Design energy",
        "E_d = ½ m_d v_d² γ_R",
        "½ × {} × {}² × {} / 1000",
        (mass, speed, consequences),
        mass * speed**2 * consequences / 2000,
        "kJ",
    )
    gamma = by_level[uni.level]
    needed = product(f"Required {uni.level}", f"E_d {gamma.symbol}", "kJ", energy, gamma.value)
    for level, factor in by_level.items():
        sheet.check_energy(level, energy, factor, governs=level == uni.level)

    path = product("Design height", "h_d = h95 γ_Tr γ_Dp", "m", h95, model, ground)
    terms = least_freeboard, radius
    freeboard = step("Freeboard", "f = max(f_min, r)", "max({}, {})", terms, max(terms), "m")
    height = step("Required height", "h_d + f", "{} + {}", (path, freeboard), path + freeboard, "m")
    sheet.check("Height", "h_d + f ≤ h_B", "m", height, rating.height, "the kit's height", True)

    distance = rating.elongation and product("Design elongation", "d_d = d γ_d", "m", rating.elongation, stretch)
    sheet.check_distance(distance)
    basis = f"Design at {uni.level}. The rules are second-hand, from the 2012 edition and Marchelli et al. (2021)."
    return sheet.close("UNI 11211-4", basis, uni.level, needed, height, failure)


def _onr(sheet: _Sheet, failure: YearlyFailure | None) -> CodeCheck:
    consequence, rating, step = sheet.design.onr.consequence_class, sheet.rating, sheet.step
    v99, h95 = sheet.hazard.speed.marginal.p99, sheet.hazard.height.marginal.p95
    frequency = frequency_class(sheet.hazard.blocks.law.event_rate)
    mass, radius = sheet.block(sheet.factor("block_percentile", frequency))
    keys = "gamma_energy", "gamma_resistance", "alpha_1", "alpha_2"
    on_energy, on_kit, on_bounce, on_height = (sheet.factor(key, consequence) for key in keys)
    kit_factor, height_factor = sheet.factors[2], sheet.factors[4]
    stretch, margin = sheet.factor("elongation_factor"), sheet.factor("elongation_margin")

    energy = step(
        "Design energy",
        "E_d = ½ m_k v99² γ_E,kin",
        "½ × {} × {}² × {} / 1000",
        (mass, v99, on_energy),
        mass * v99**2 * on_energy / 2000,
        "kJ",
    )
    needed = step("Required MEL", "E_d γ_T,R", "{} × {}", (energy, on_kit), energy * on_kit, "kJ")
    sheet.check_energy("MEL", energy, kit_factor, governs=True)
    sheet.check_energy("SEL", energy, kit_factor, governs=False)

    terms = h95, radius, on_bounce
    bounce = step("Design height", "h_d = (h95 + r) α1", "({} + {}) × {}", terms, (h95 + radius) * on_bounce, "m")
    height = step("Required height", "h_d α2", "{} × {}", (bounce, on_height), bounce * on_height, "m")
    resistance = sheet.resistance("Effective height", rating.height, "h_B", height_factor, "m")
    sheet.check("Height", "h_d ≤ h_B / α2", "m", bounce, resistance, "the kit's height", True)

    distance = rating.elongation and step(
        "Design elongation",
        "d_d = max(k_d d, d + Δd)",
        "max({0} × {1}, {1} + {2})",
        (stretch, rating.elongation, margin),
        max(stretch * rating.elongation, rating.elongation + margin),
        "m",
    )
    sheet.check_distance(distance)
    basis = (
        f"Consequence class {consequence}, frequency class {frequency}. The energy and height rules are unconfirmed, "
        "and no rule at SEL is known: that line reuses the factors at MEL."
    )
    return sheet.close("ONR 24810", basis, "MEL", needed, height, failure)
