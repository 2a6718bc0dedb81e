"""The `[design]` table: the target, the choices that the codes ask for, and what the fence protects."""

from typing import Any, Literal

from talusnet.core._schema import Section, entry


def _factor(label: str, explanation: str, *, unit: str = "", lowest: float = 1, highest: float = 10) -> Any:
    """Declare a field that replaces a factor of the shipped code tables."""
    explanation += " Taken from the shipped table if left out; check it against the standard."
    return entry(None, label, explanation, unit=unit, basis="unconfirmed", ge=lowest, le=highest)


class Uni(Section):
    """Choices of UNI 11211-4. The defaults give the factors of Marchelli et al. (2021): 1.21 and 1.93."""

    level: Literal["MEL", "SEL"] = entry(
        "MEL", "Design level", "MEL for single impacts; SEL where impacts repeat or repair is difficult."
    )
    trajectory_model: Literal["literature", "back_analysed"] = entry(
        "literature", "Trajectory model", "Where the model's coefficients come from."
    )
    topography: Literal["poor", "good"] = entry("poor", "Topography", "Quality of the survey of the slope.")
    block_survey: Literal["rough", "precise"] = entry("rough", "Block survey", "Quality of the survey of block sizes.")
    consequences: Literal["low", "moderate", "high", "extreme"] = entry(
        "low", "Consequences", "What a block that gets through would cost."
    )
    layout: Literal["full", "end_modules_hit", "short_one_row", "short_two_rows"] = entry(
        "full", "Layout", "Full: three modules or more, the end ones out of reach. Short: fewer than three modules."
    )
    block_percentile: float = entry(
        95.0, "Block percentile", "Percentile of the mass law that gives the design block.", unit="%", ge=95, le=99.99
    )
    gamma_tr: float | None = _factor("γ_Tr", "Factor for the trajectory model.")
    gamma_dp: float | None = _factor("γ_Dp", "Factor for the topography.")
    gamma_vol: float | None = _factor("γ_VOL", "Factor for the block survey.")
    gamma_weight: float | None = _factor("γ_γ", "Factor for the unit weight.")
    gamma_r: float | None = _factor("γ_R", "Factor for the consequences.")
    gamma_mel: float | None = _factor("γ_E,MEL", "Factor on the kit's MEL.")
    gamma_sel: float | None = _factor("γ_E,SEL", "Factor on the kit's SEL.")
    gamma_elongation: float | None = _factor("γ_d", "Factor on the kit's elongation.")
    min_freeboard: float | None = _factor("f_min", "Least freeboard.", unit="m", lowest=0)


class Onr(Section):
    """Choices of ONR 24810."""

    consequence_class: Literal["CC1", "CC2", "CC3"] = entry(
        "CC2", "Consequence class", "CC1: barns, forest roads. CC2: homes, offices, most roads. CC3: high consequences."
    )
    block_percentile: float | None = _factor(
        "Block percentile", "Percentile of the mass law, by the frequency class.", unit="%", lowest=50, highest=99.99
    )
    gamma_energy: float | None = _factor("γ_E,kin", "Factor on the block's energy.")
    gamma_resistance: float | None = _factor("γ_T,R", "Factor on the kit's energy level.")
    alpha_1: float | None = _factor("α1", "Factor on the bounce height.")
    alpha_2: float | None = _factor("α2", "Factor on the kit's height.")
    elongation_factor: float | None = _factor("k_d", "Factor on the kit's elongation.")
    elongation_margin: float | None = _factor("Δd", "Least margin beyond the elongation.", unit="m", lowest=0)


class EnergyClass(Section):
    """An energy class of EAD 340059-00-0106."""

    name: str = entry(..., "Class", "Name of the class.", min_length=1)
    energy_kj: float = entry(..., "MEL", "Least maximum energy level.", unit="kJ", gt=0, le=1e9)
    service_energy_kj: float | None = entry(None, "SEL", "Service energy level, if any.", unit="kJ", gt=0, le=1e9)


class Element(Section):
    """The people or property below the fence."""

    name: str = entry("", "Name", "What is at risk.")
    exposure: float | None = entry(
        None,
        "Exposure",
        "Probability that the element is in a block's path as it falls: share of the time times share of the width. "
        "No risk is computed until this is given.",
        ge=0,
        le=1,
    )
    reach: float = entry(1.0, "Reach", "Share of the blocks past the fence line that get as far.", ge=0, le=1)
    vulnerability: float = entry(1.0, "Vulnerability", "Share of the value that a hit destroys.", ge=0, le=1)
    full_damage_energy_kj: float | None = entry(
        None,
        "Energy of full damage",
        "Below this energy the vulnerability falls in proportion. If left out, every hit does full damage.",
        unit="kJ",
        ge=0.001,
        le=1e7,
    )
    value: float = entry(1.0, "Value", "Number of people, or worth of the property.", gt=0, le=1e15)
    unit: str = entry("lives", "Unit of value", "Such as lives, or a currency.")
    acceptable_risk: float = entry(
        1e-5,
        "Acceptable risk",
        "Yearly loss that the authority accepts, in the unit of the value.",
        unit="/year",
        basis="unconfirmed",
        gt=0,
        le=1e15,
    )


class Design(Section):
    """What the fence must achieve, and by which method that is judged."""

    target: float = entry(1e-3, "Target", "Failure probability to design for, both modes together.", ge=1e-9, lt=1)
    target_over: Literal["year", "working_life"] = entry("year", "Target over", "The period that the target covers.")
    working_life: float = entry(
        25.0, "Working life", "Years that the fence must serve.", unit="years", ge=0.01, le=1000
    )
    energy_share: float = entry(
        0.5, "Share for energy", "Part of the target given to energy; the rest goes to height.", ge=0.01, le=0.99
    )
    variant: Literal["design", "published"] = entry(
        "design",
        "Variant",
        "Design: direct integration over positive speeds. Published: as Marchelli et al. (2021), for comparison.",
    )
    capacity: Literal["auto", "rating", "simulated_capacity", "simulated_probability"] = entry(
        "auto",
        "Capacity from",
        "The certified rating with its zones, the simulated critical energies, or the simulated failure probability. "
        "Auto takes the first of these that the study has.",
    )
    clear_distance: float | None = entry(
        None, "Clear distance", "Free space between the fence and what it protects.", unit="m", gt=0, le=1e4
    )
    uni: Uni = entry(Uni(), "UNI 11211-4", "The Italian standard.")
    onr: Onr = entry(Onr(), "ONR 24810", "The Austrian standard.")
    energy_classes: tuple[EnergyClass, ...] = entry(
        (), "EAD classes", "Replace the shipped table of energy classes.", basis="unconfirmed"
    )
    element: Element = entry(Element(), "Element at risk", "The people or property below the fence.")
