"""What the model of a fence has been checked against. The figures are in docs/verification.md and performance.md."""

from dataclasses import dataclass

from talusnet.core.impact._setup import Setup


@dataclass(frozen=True, kw_only=True)
class Evidence:
    checked: tuple[str, ...]
    not_checked: tuple[str, ...]


def evidence(setup: Setup) -> Evidence:
    """Return, in sentences for a report, what supports the simulation of this set-up and what does not."""
    checked = [
        "The solver agrees with the independent program Yade on five fully stated impacts on hexagonal mesh: within "
        "0.015 on G and 3 % on peak force.",
        "Wires, sliding ropes, brakes, rings, hinged posts and the block's friction each agree with a closed form.",
        "Every impact keeps an energy balance. One that is out by over 2 % is run again with a shorter step, and is "
        "counted as undecided if it stays out.",
    ]
    not_checked = [
        "No result has been compared with a physical test. All comparisons are with formulas or other simulations."
    ]
    if setup.fence.type == "tree":
        checked.append(
            "The default fence is compared with the simulations of Bourrier et al. (2015). Its clip spacing was "
            "calibrated on their critical speed at one angle, so that match is no evidence. At their other angles it "
            "holds from 0.8 to 2.9 times their energy, and too much under the steepest impacts."
        )
        not_checked += [
            "Trees are fixed points, and clips and bars never fail. Check them against the forces given.",
            "No source gives the internal damping of a mesh. With none, the default fence's critical speed is from "
            "2.5 % lower to 4 % higher.",
        ]
    else:
        checked.append(
            "The default barrier is compared with the finite-element simulation of De Biagi et al. Its rope slack, net "
            "slack and bypass were calibrated on their centred impact, so that match is no evidence; three off-centre "
            "impacts agree within 13 % on braking time, elongation and peak force, though the high one fails only here."
        )
        not_checked += [
            "The model does not reproduce how that simulation shares the work between the brakes, and it understates "
            "by how much a side impact raises the force in the nearest upslope rope.",
            "The breaking loads of rings, ropes, brakes and anchors are assumed, and posts never buckle, so the energy "
            "at which the barrier fails is unchecked. A simulation is not a certificate.",
        ]
    if setup.ground:
        not_checked.append(
            "The ground is a smooth plane with assumed friction and restitution, compared with no other model."
        )
    else:
        not_checked.append(
            "There is no ground: the fence hangs free, and can catch a block below the level of its foot."
        )
    if setup.block.shape == "sphere":
        not_checked.append("Blocks are spheres. A sharp block can cut a net at a lower energy.")
    not_checked.append("Each block meets an undamaged, empty fence: there is no corrosion, debris or earlier impact.")
    return Evidence(checked=tuple(checked), not_checked=tuple(not_checked))
