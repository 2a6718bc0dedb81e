"""Recognises column names in English, French, German and Italian.

A name counts only if every word of it is understood. So "angle_checkpoint", "slope angle" and "outgoing speed" are
not recognised at all, where a match on one word would pick the wrong column.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from talusnet.core.trajectories._units import KIND_OF, plain, unit_named

_IDEAS = {
    "speed": "speed velocity vel velo v vitesse vit geschwindigkeit geschw velocita",
    "angle": "angle ang inclination incidence inclinaison winkel angolo inclinazione incidenza alpha theta α θ",
    "height": "height h ht hgt hauteur hohe hoehe altezza h2g jumph ph",
    "mass": "mass m masse massa weight poids gewicht peso",
    "volume": "volume vol volumen",
    "density": "density densite dichte densita rho ρ",
    "inertia": "inertia inertie inerzia tragheitsmoment",
    "energy": "energy e ec ek ekin ke energie energia",
    "kinetic": "kinetic kin cinetique kinetische cinetica",
    "translation": "translational translation trans tra linear traslazionale traslazione",
    "rotation": "rotational rotation rot angular angulaire rotazionale rotazione angolare dreh",
    "total": "total tot totale gesamt resultant magnitude abs norm",
    "spin": "spin omega ω angvel",
    "x": "x easting horizontal horizontale horiz orizzontale",
    "y": "y northing",
    "z": "z vertical verticale vertikal vertikale vert",
    "elevation": "elevation altitude quota cote kote",
    "ground": "ground terrain sol gelande boden terreno suolo",
    "plan": "plan lateral laterale pianta grundriss",
    "position": "position pos location coordinate coord coordonnee koordinate posizione coordinata",
    "along": "along across chainage station",
    "line": "line fence barrier net checkpoint screen collector idp ligne ecran filet barriere linie netz zaun "
    "schutznetz linea barriera rete profile profil profilo",
    "block": "block rock boulder stone trajectory traj particle bloc rocher trajectoire stein trajektorie blocco "
    "masso traiettoria",
    "id": "id no nr n num number index name nom numero nummer nome",
    "time": "time temps zeit tempo",
    "t": "t",
    "r": "r",
    "w": "w",
    "": "impact incoming incident pre passing passage pass bounce jump flight crossing component of the de du la "
    "le rebond saut aufprall auftreff einschlag einfall sprung flug durchgang des der di del della impatto volo "
    "passaggio rimbalzo",
}
_IDEA_OF = {word: idea for idea, words in _IDEAS.items() for word in words.split()}
_RUN_TOGETHER = {
    **{f"{start}{axis}": f"{start} {axis}" for start in ("v", "vel", "w", "omega", "angvel") for axis in "xyz"},
    **{"vh": "v x", "vv": "v z", "vtot": "v tot", "wtot": "w tot", "erot": "e rot", "etot": "e tot"},
}
_MEANINGS = {
    "speed": "speed, speed translation, speed total",
    "angle": "angle",
    "height": "height, height z",
    "mass": "mass",
    "volume": "volume",
    "density": "density",
    "inertia": "inertia",
    "energy": "energy, energy translation, energy t",
    "rotational_energy": "energy rotation, energy r",
    "total_energy": "energy total",
    "plan_angle": "angle plan",
    "position": "position, position along, along, position plan, position along line, along line",
    "spin": "spin, speed rotation, speed angle, spin total, w total, speed rotation total, rotation speed spin",
    "ground": "ground, ground z, ground elevation",
    "line": "line, line id, line x, line position, line x position",
    "block": "block, block id, id",
    "time": "time, t",
    "x": "x, x position",
    "y": "y, y position",
    "z": "z, z position, elevation",
    **{f"v{a}": f"speed {a}, speed translation {a}" for a in "xyz"},
    **{f"spin_{a}": f"spin {a}, w {a}, speed rotation {a}, speed angle {a}" for a in "xyz"},
}
_ROLE_OF: dict[frozenset[str | None], str] = {
    frozenset(ideas.split()): role for role, text in _MEANINGS.items() for ideas in text.split(",")
}
# Names that mean something else, or nothing, until a unit says what they are.
_BY_UNIT = {"v": ("volume",), "w": ("spin", "mass"), "rotation": ("spin",), "rotational": ("rotational_energy",)}
_ASIDES = re.compile(
    r"\b(at|on|a|au|sur|am|an|alla|sulla)( the| la| l| der)? (fence|barrier|line|net|impact|ecran|filet|netz|zaun"
    r"|barriere|barriera|rete)\b|\b(from|to|below)( the)? horizontal\b|\babove( the)? ground\b|\buber (boden|grund)\b"
    r"|\bd (?=impa|incid)|\bde vol\b|\bu boden\b|\b(au dessus du|par rapport au) sol\b|\b(dal|sul) suolo\b"
)
_BRACKETS = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")


@dataclass(frozen=True)
class Heading:
    """What a header says: the name without its unit, the field of `Columns` it matches, and the unit as written."""

    stem: str
    role: str | None
    unit: str


@lru_cache(maxsize=4096)
def read_heading(name: str) -> Heading:
    """Split a header into its quantity and its unit."""
    name = name[:200].strip()
    asides = [text.strip() for text in _BRACKETS.findall(name) if text.strip(" -–")]
    unit = next((text for text in reversed(asides) if unit_named(text)), "")
    stem = _BRACKETS.sub(" ", name).strip()
    others = " ".join(text for text in asides if text != unit)
    if None in _ideas(others):
        # Brackets that are not understood may hold a unit or a convention, so the user has to be asked.
        return Heading(stem, _role(stem, unit), others)
    role = _role(f"{stem} {others}", unit)
    if role or unit:
        return Heading(stem, role, unit)
    unknown = Heading(stem, None, "")
    for gap in re.finditer(r"[\s_,/.:-]+|(?=°)|(?<=[a-z])(?=[A-Z])", stem):
        start, end = stem[: gap.start()], stem[gap.end() :]
        if start and unit_named(end):
            role = _role(f"{start} {others}", end)
            if role in KIND_OF and unit_named(end, KIND_OF[role]):
                return Heading(start, role, end)
            if role == "line" and unit_named(end, "length"):
                return Heading(start, role, end)
            unknown = unknown if unknown.unit else Heading(start, None, end)
    return unknown


def mentions(text: str, idea: str) -> bool:
    """Whether any word of `text` stands for the idea, such as "line" or "speed"."""
    return idea in _ideas(text[:200])


def _role(name: str, unit: str) -> str | None:
    for meaning in _BY_UNIT.get(plain(name).strip(), ()):
        if unit_named(unit, KIND_OF[meaning]):
            return meaning
    # Capitals inside a name usually part its words, but not in a name like "IdP".
    for ideas in (_ideas(name.lower()), _ideas(name)):
        if "kinetic" in ideas:
            ideas = ideas - {"kinetic"} | {"energy"}
        if role := _ROLE_OF.get(ideas) or _ROLE_OF.get(ideas - {"block"}):
            return role
    return None


def _ideas(name: str) -> frozenset[str | None]:
    """Return the ideas that the words of `name` stand for, with None for any word that is not known."""
    words = re.sub(r"[\W_]+", " ", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))
    words = re.sub(r"\bmasse volumique\b", "density", _ASIDES.sub(" ", words))
    parts = [part for word in words.split() for part in _RUN_TOGETHER.get(word, word).split()]
    return frozenset(idea for part in parts for idea in _word_ideas(part) if idea != "")


def _word_ideas(word: str) -> list[str | None]:
    if word in _IDEA_OF:
        return [_IDEA_OF[word]]
    # A compound, as in "Aufprallgeschwindigkeit", "Translationsenergie" or "rockid".
    for cut in range(3, len(word) - 1):
        start, end = word[:cut], word[cut:]
        if end in _IDEA_OF and (len(end) > 2 or end in ("id", "nr")):
            for first in (start, start.removesuffix("s")):
                if first in _IDEA_OF and len(first) > 2:
                    return [_IDEA_OF[first], _IDEA_OF[end]]
    return [None]
