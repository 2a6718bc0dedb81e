"""Runs the talus file on all its variables, and times the choice of batches against the whole study.

    python tests/benchmarks/site_study.py [--small] [NEW.talus]

`--small` only tries the script, on a small fence. The file, if given, keeps the study.
"""

import sys
import time

from talusnet.core.impact import Mode
from talusnet.core.study import StudyStore, example_project, run_study


def main():
    project = example_project("talus-site")
    if "--small" in sys.argv:
        project = project.changed("fence", {"tree_spacing": 4, "bar_offset": 0.5, "height": 1.5})
        project = project.changed("loading.across", {"law": "uniform", "low": -1, "high": 1})
        project = project.changed("plan.max_impacts", 20)
    start = last = time.perf_counter()
    choosing = 0.0

    def clock(progress):
        nonlocal last, choosing
        now = time.perf_counter()
        if progress.result is None:  # a batch starts: all the time since the last impact went into choosing it
            choosing += now - last
        last = now

    paths = [word for word in sys.argv if word.endswith(".talus")]
    with StudyStore.create(paths[0], project) if paths else StudyStore() as store:
        result = run_study(project, store, progress=clock)
    end = time.perf_counter()
    choosing += end - last

    print(result.headline)
    print(
        f"{len(result.impacts)} impacts, {result.undecided} undecided; precision reached: {result.estimate.converged}"
    )
    print(
        "By outcome:", ", ".join(f"{Mode(key).label} {100 * share:.2f} %" for key, share in result.by_outcome.items())
    )
    print(
        "Effect on failure:", ", ".join(f"{name} {value:.2f}" for name, value in result.to_dict()["importance"].items())
    )
    print(f"{end - start:.0f} s, of which {100 * choosing / (end - start):.0f} % choosing batches and estimating")


if __name__ == "__main__":
    main()
