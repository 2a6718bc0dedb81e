"""Sets the generic barrier beside Tables 1 to 3 of De Biagi, Marchelli and Pimpinella, and halves the step.

    python tests/benchmarks/barrier.py

The paper does not give the places of its off-centre impacts. The side one is taken as the middle of its "lateral" zone,
and the low and the high one as a quarter of the height from the centre.
"""

from talusnet.core.impact import Impact, simulate_impact
from talusnet.core.study import example_project

BRAKES = ("top right", "bottom right", "top left", "bottom left")
# Place; braking time in ms, elongation in m and peak force in kN; strokes in m; forces of upslope ropes 3 to 6 in kN.
PRINTED = {
    "centre": ({}, (323, 6.69, 660.6), (0.82, 0.96, 0.75, 0.85), (152.7, 160.7, 142.5, 141.0)),
    "side": ({"across": 3.5}, (295, 5.94, 644.1), (0.10, 0.09, 0.71, 0.80), (162.4, 253.3, 86.6, 67.4)),
    "low": ({"up": -1.1}, (311, 6.32, 711.3), (0.43, 1.03, 0.51, 1.13), (157.9, 114.5, 108.2, 182.3)),
    "high": ({"up": 1.1}, (325, 6.46, 590.1), (0.87, 0.53, 0.86, 0.62), (150.4, 170.0, 198.2, 168.1)),
}


def figures(result):
    return 1000 * result.braking_time, result.elongation, result.peak_force_kn


def main():
    setup = example_project("barrier").study.setup
    for name, (place, printed, strokes, ropes) in PRINTED.items():
        impact = Impact(speed=25, angle=0, mass=3200, **place)
        ours, halved = simulate_impact(setup, impact), simulate_impact(setup.changed("solver.step_factor", 0.5), impact)
        print(f"{name}: {ours.mode.label}, G {ours.G:.2f}, energy balance {ours.energy_error:+.2%}")
        rows = zip(("time", "elongation", "force"), figures(ours), printed, figures(halved), strict=True)
        for label, value, theirs, finer in rows:
            print(
                f"  {label}: {value:.4g} against {theirs} ({value / theirs - 1:+.0%}); half step "
                f"{finer / value - 1:+.1%}"
            )
        print("  strokes:", [round(ours.brake_strokes[brake], 2) for brake in BRAKES], "against", strokes)
        print("  brake forces:", [round(ours.brake_forces_kn[brake]) for brake in BRAKES])
        print("  upslope ropes:", [round(ours.cable_forces_kn[f"upslope {n}"]) for n in range(3, 7)], "against", ropes)


if __name__ == "__main__":
    main()
