"""The laws and masses of wires, rings, ropes and brakes, from what the user states about them."""

import math

from talusnet.core.fence._assembly import Member
from talusnet.core.fence._parts import Brake, Cable, Curve, HexagonalMesh, RingNet
from talusnet.core.solver import Law

_STEEL_DENSITY = 7850.0  # kg/m3
_STEEL_MODULUS = 200e9  # Pa
_POISSON = 0.3
_END_STOP_STIFFNESS = 5e6  # N/m of a brake that has run out, about that of a few metres of rope


def _area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def wire_members(mesh: HexagonalMesh) -> tuple[Member, Member, Member]:
    """Return the single wire, the double twist (Bertrand et al. 2008) and the selvedge."""
    wire, edge = mesh.wire_diameter_mm / 1000, mesh.selvedge_diameter_mm / 1000

    def member(name: str, curve: Curve, diameter: float, strands: int = 1) -> Member:
        return Member(
            name=name,
            role="net",
            diameter=diameter * strands,
            law=Law.through(*((strain, 1e6 * stress * _area(diameter)) for strain, stress in curve)),
            mass_per_metre=strands * mesh.steel_density * _area(diameter),
        )

    return (
        member("single wire", mesh.wire_curve_mpa, wire),
        member("double twist", _twist_curve(mesh), wire, strands=2),
        member("selvedge", mesh.wire_curve_mpa, edge),
    )


def _twist_curve(mesh: HexagonalMesh) -> Curve:
    """Every force is the single wire's times one ratio, and every strain past yield is shortened by lambda_eps."""
    diameter, length = mesh.wire_diameter_mm / 1000, mesh.twist_length
    helix = math.atan(length / (3 * math.pi * diameter))
    bending = 48 * math.cos(helix) * (41 / 9 * (1 + _POISSON) + 17 / 4 * math.tan(helix) ** 2)
    ratio = 2 * (mesh.lambda_k * length * diameter / _area(diameter) / bending + 1 - mesh.lambda_k)
    points = [(mesh.wire_curve_mpa[0][0], ratio * mesh.wire_curve_mpa[0][1])]
    modulus = points[0][1] / points[0][0]
    for strain, stress in mesh.wire_curve_mpa[1:]:
        # Shortening can push a point behind the one before, or above the elastic line, where it would create energy.
        advance, rise = mesh.lambda_eps * strain - points[-1][0], ratio * stress - points[-1][1]
        if advance > 0 and rise <= modulus * advance:
            points.append((mesh.lambda_eps * strain, ratio * stress))
    return tuple(points)


def ring_members(net: RingNet) -> tuple[Member, Member]:
    """Return the hoop that slides through a ring's four contacts, and the link that bends it across each diagonal."""
    wire, radius = net.wire_diameter_mm / 1000, net.ring_diameter / 2
    area, strength = net.windings * _area(wire), net.strength_mpa * 1e6
    rupture = net.efficiency * area * strength
    stretch = rupture / (net.stiffness_share * _STEEL_MODULUS * area)
    hoop = Member(
        name="ring",
        role="net",
        diameter=net.bundle_diameter,
        law=Law(
            table=((0, 0), (stretch, rupture)), unload_stiffness=net.unloading_ratio * rupture / stretch, breaks=True
        ),
        mass_per_metre=_STEEL_DENSITY * area * math.pi * net.ring_diameter / net.taut_perimeter,
    )
    # A thin ring pulled at two points opens by (pi/4 - 2/pi) P R^3 / EI, and collapses at P = 4 Mp / R.
    collapse = 4 * net.windings * strength * wire**3 / 6 / radius
    rigidity = net.windings * _STEEL_MODULUS * math.pi * wire**4 / 64
    flat = (1 + stretch) * net.taut_perimeter / 2 / net.ring_diameter - 1
    opened = min((math.pi / 4 - 2 / math.pi) * collapse * radius**3 / rigidity / net.ring_diameter, 0.9 * flat)
    # It ends just past the length of a flattened ring at rupture, so a broken ring holds nothing.
    bending = Member(
        name="ring bending", role="hidden", diameter=0, law=Law.through((opened, collapse), (flat + 0.02, collapse))
    )
    return hoop, bending


def cable_member(name: str, cable: Cable, *, slip: tuple[float, float] | None = None) -> Member:
    """With `slip` (force in N, strain), it slips at that force and lets go after that much."""
    area = cable.fill_factor * _area(cable.diameter_mm / 1000)
    rigidity, strength = cable.modulus_gpa * 1e9 * area, cable.breaking_load_kn * 1000
    points = [(strength / rigidity, strength)]
    if slip and slip[0] < strength:
        points = [(slip[0] / rigidity, slip[0]), (slip[0] / rigidity + slip[1], slip[0])]
    return Member(
        name=name,
        role="cable",
        diameter=cable.diameter_mm / 1000,
        law=Law.through(*points),
        mass_per_metre=_STEEL_DENSITY * area,
    )


def brake_member(brake: Brake, length: float) -> Member:
    """Return a brake `length` m long: its curve, then its end stop, then rupture."""
    points = [(stroke, 1000 * force) for stroke, force in brake.curve_kn]
    strength = 1000 * brake.breaking_load_kn
    points.append((points[-1][0] + (strength - points[-1][1]) / _END_STOP_STIFFNESS, strength))
    law = Law.through(*((stroke / length, force) for stroke, force in points))
    return Member(name="brake", role="brake", diameter=0.08, law=law, mass_per_metre=brake.mass / length)
