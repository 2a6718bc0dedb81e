"""The units that files use, and how headers spell them."""

import math
import re
import unicodedata

GRAVITY = 9.80665
_FOOT, _POUND = 0.3048, 0.45359237

# For each field of `Units`: the unit, its size in the product's unit (listed first), and its spellings.
_UNITS: dict[str, dict[str, tuple[float, str]]] = {
    "speed": {
        "m/s": (1, "m/s ms mps m/sec ms-1 ms1 mpers metre/s meter/s meters/second metres/second"),
        "km/h": (1 / 3.6, "km/h kmh kph kmph km/hr kmh-1"),
        "ft/s": (_FOOT, "ft/s fps fts ftps ft/sec fts-1 feet/s feet/second"),
        "mph": (0.44704, "mph mi/h"),
        "cm/s": (0.01, "cm/s cms cmps"),
    },
    "angle": {
        "deg": (1, "° deg degs degree degrees degre degres grad gradi"),
        "rad": (180 / math.pi, "rad rads radian radians radianti radiant bogenmass"),
        "gon": (0.9, "gon grades"),
    },
    "length": {
        "m": (1, "m meter meters metre metres metri mum masl mslm"),
        "cm": (0.01, "cm"),
        "mm": (0.001, "mm"),
        "ft": (_FOOT, "ft feet foot"),
        "in": (0.0254, "in inch inches"),
    },
    "mass": {
        "kg": (1, "kg kgs kilogram kilograms kilogramm"),
        "t": (1000, "t tonne tonnes tonnen tonnellate"),
        "g": (0.001, "g"),
        "lb": (_POUND, "lb lbs lbm pounds"),
        "kN": (1000 / GRAVITY, "kn"),
    },
    "volume": {"m3": (1, "m3 mc cbm"), "l": (0.001, "l dm3 litre litres liter liters"), "ft3": (_FOOT**3, "ft3 cuft")},
    "density": {
        "kg/m3": (1, "kg/m3 kgm3 kgm-3 kg/mc"),
        "t/m3": (1000, "t/m3 tm3 g/cm3"),
        "kN/m3": (1000 / GRAVITY, "kn/m3 knm3"),
        "lb/ft3": (_POUND / _FOOT**3, "lb/ft3 pcf"),
    },
    "energy": {
        "kJ": (1, "kj knm kilojoule kilojoules"),
        "J": (0.001, "j joule joules nm"),
        "MJ": (1000, "mj"),
        "ft-lb": (_FOOT * _POUND * GRAVITY / 1000, "ft-lb ftlb ft-lbf ftlbf ft-lbs ftlbs"),
    },
    "spin": {
        "rad/s": (1, "rad/s rads radps rad/sec rads-1 1/s s-1"),
        "deg/s": (math.pi / 180, "deg/s °/s degps degs"),
        "rpm": (math.pi / 30, "rpm tr/min u/min giri/min"),
        "rev/s": (2 * math.pi, "rev/s rps rot/s tr/s u/s giri/s"),
    },
    "inertia": {"kg m2": (1, "kgm2")},
    "time": {"s": (1, "s sec secs seconds"), "ms": (0.001, "ms")},
}
_SPELLINGS = {
    kind: {spelling: unit for unit, (_, spellings) in units.items() for spelling in spellings.split()}
    for kind, units in _UNITS.items()
}
_ROLES = {
    "speed": "speed vx vy vz",
    "angle": "angle plan_angle",
    "length": "height position x y z ground",
    "energy": "energy rotational_energy total_energy",
    "spin": "spin spin_x spin_y spin_z",
    **{kind: kind for kind in ("mass", "volume", "density", "inertia", "time")},
}
KIND_OF = {role: kind for kind, roles in _ROLES.items() for role in roles.split()}


def plain(text: str) -> str:
    """Return `text` in lower case, without accents and superscripts."""
    text = unicodedata.normalize("NFKD", text.replace("º", "°").replace("˚", "°").replace("−", "-").casefold())
    return "".join(c for c in text if not unicodedata.combining(c)).replace("−", "-")


def unit_named(text: str, kind: str | None = None) -> str | None:
    """Return the unit of that `kind` (of any, if None) which `text` spells, or None."""
    spelling = re.sub(r"^(in|en) |[\s_.·⋅*^()\[\]{}]", "", plain(text).strip())
    return next((_SPELLINGS[k][spelling] for k in ([kind] if kind else _UNITS) if spelling in _SPELLINGS[k]), None)


def units_of(kind: str) -> list[str]:
    """Return the units of a kind, the product's own first."""
    return list(_UNITS[kind])


def size_of(unit: str) -> float:
    """Return the factor that converts values in `unit` to SI, degrees or kJ."""
    return next(units[unit][0] for units in _UNITS.values() if unit in units)
