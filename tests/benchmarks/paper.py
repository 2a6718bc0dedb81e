"""Sets our results beside those of Bourrier, Lambert and Baroth (2015), under both readings of their angle.

    python tests/benchmarks/paper.py [FILE.talus]

About 150 impacts. The file, if given, keeps them, so that the script resumes.
"""

import sys
from pathlib import Path

from talusnet.core.impact import Impact
from talusnet.core.study import StudyStore, critical_speed, example_project, run_study

PRINTED_G = (-0.495, -0.516, -0.438, -0.258, 0.529)  # Table 4
PRINTED_KJ = (7, 18, 26, 27, 30)  # Table 5


def percent(result):
    low, high = result.interval
    return f"{100 * result.failure_probability:.2f} % ({100 * low:.2g} to {100 * high:.2g})"


def report(project, store, reading):
    project = project.changed("loading.angle_from", reading)
    print(f"\nAngle from the {reading.replace('_', ' ')}")
    alone = run_study(project.changed("plan.variables", ["speed"]), store)
    for result, printed in zip(alone.impacts, PRINTED_G, strict=True):
        print(f"  {result.impact.speed:5.2f} m/s: G = {result.G:+.3f} ({result.mode.value}), printed {printed:+.3f}")
    print(f"  Speed alone: Pf = {percent(alone)}, printed 1.7 %; critical speed {alone.critical_speed}, printed 10.4")

    independent = run_study(project.changed("plan.correlated", False), store)
    print(f"  Independent: Pf = {percent(independent)}, printed 4.2 %")
    print(f"  Correlated: Pf = {percent(run_study(project, store))}, printed 7.6 %", flush=True)

    limits = independent.critical[:: -1 if reading == "fence_plane" else 1]
    for limit, printed in zip(limits, PRINTED_KJ, strict=True):
        direct = critical_speed(project.study.setup, Impact(speed=10, angle=round(limit.angle, 6)), store=store)
        by_collocation = (
            "none" if limit.speed is None else f"{limit.energy_kj:.1f} kJ{' (extrapolated)' * limit.extrapolated}"
        )
        print(
            f"  {limit.angle:.1f} degrees below the horizontal: printed {printed} kJ; collocation {by_collocation}; "
            f"direct {direct.energy_kj:.1f} kJ, holding {direct.speed:.2f} and failing {direct.failed_speed:.2f} m/s",
            flush=True,
        )


def main():
    project, path = example_project("vaujany"), Path(sys.argv[1]) if sys.argv[1:] else None
    store = StudyStore() if not path else StudyStore.open(path) if path.exists() else StudyStore.create(path, project)
    with store:
        for reading in ("fence_plane", "horizontal"):
            report(project, store, reading)


if __name__ == "__main__":
    main()
