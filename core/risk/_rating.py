"""The `[rating]` table: a certified kit, and how its capacity varies over a module."""

from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from talusnet.core._schema import Section, entry
from talusnet.core.errors import InputError


class Zone(Section):
    """A pair of upright bands of a module, one on each side of its centre. Zones are listed from the centre out."""

    name: str = entry("", "Zone", "What the zone is called.")
    capacity: float = entry(..., "Capacity", "Fraction of the rated energy that the zone keeps.", ge=0.001, le=2)
    area: float = entry(..., "Area", "Fraction of the module's area. The zones add up to 1.", gt=0, le=1)
    confirmed: bool = entry(False, "Confirmed", "Whether a test or a simulation stands behind the capacity.")


# De Biagi, Marchelli and Pimpinella, for one 1000 kJ product. They report no simulation behind 0.80 and 0.50.
PUBLISHED_ZONES = (
    Zone(name="centre", capacity=1.0, area=0.45, confirmed=True),
    Zone(name="beside centre", capacity=0.8, area=0.27),
    Zone(name="lateral", capacity=0.66, area=0.18, confirmed=True),
    Zone(name="far lateral", capacity=0.5, area=0.10),
)


class Rating(Section):
    """A kit as its certificate describes it."""

    name: str = entry("", "Kit", "Name of the product.")
    energy_kj: float | None = entry(None, "MEL", "Certified maximum energy level.", unit="kJ", ge=0.01, le=1e9)
    height: float | None = entry(None, "Height", "Nominal height.", unit="m", ge=0.01, le=1000)
    service_energy_kj: float | None = entry(
        None, "SEL", "Certified service energy level; that of the kit's EAD class if left out.", unit="kJ", gt=0, le=1e9
    )
    elongation: float | None = entry(
        None, "Elongation", "Greatest downslope movement of the net in the MEL test.", unit="m", gt=0, le=50
    )
    zones: tuple[Zone, ...] = entry(
        (), "Zones", 'Capacity by impact position, from the centre out; "published" gives the four published zones.'
    )
    zone_weights: Literal["area", "impacts"] = entry(
        "area", "Weight zones by", "Their area, or the share of the imported trajectories that hits each."
    )
    module_width: float = entry(
        10.0, "Post spacing", "Width of a module, which places the imported impacts in zones.", unit="m", ge=1, le=250
    )
    module_offset: float = entry(
        0.0,
        "Module centre",
        "Position of the centre of any one module, measured along the fence as the impacts are.",
        unit="m",
        ge=-1e8,
        le=1e8,
    )

    @field_validator("zones", mode="before")
    @classmethod
    def _expand_preset(cls, zones: Any) -> Any:
        if isinstance(zones, str) and zones != "published":
            raise InputError(f'Zones are "published" or a list of tables with capacity and area; got {zones[:60]!r}.')
        return PUBLISHED_ZONES if isinstance(zones, str) else zones

    @model_validator(mode="after")
    def _check(self) -> Self:
        area = sum(zone.area for zone in self.zones)
        if self.zones and abs(area - 1) > 0.005:
            raise InputError(f"The zones' areas add up to {area:.4g}. Make them add up to 1.", field="zones")
        if self.energy_kj and self.service_energy_kj and self.service_energy_kj > self.energy_kj:
            raise InputError(
                f"The SEL ({self.service_energy_kj:g} kJ) is above the MEL ({self.energy_kj:g} kJ). "
                "Check whether the two are swapped.",
                field="service_energy_kj",
            )
        return self
