"""Times the paper's 25-impact study from the command line: its cost outside stepping, two workers, and Ctrl-C.

python tests/benchmarks/study_overhead.py [STUDY.toml]
"""

import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from talusnet.core.study import StudyStore

COMMAND = [sys.executable, "-c", "import sys; from talusnet.app.cli import main; sys.exit(main())"]
RUN = [*COMMAND, "run", *(sys.argv[1:] or ["--example", "vaujany"]), "--json"]
TURNS = (1, 2, 2, 1, 1, 2, 2, 1)  # of workers, so that a drift in the machine's speed falls on both alike


def timed(*words):
    start = time.perf_counter()
    subprocess.run([*RUN, *map(str, words)], check=True, capture_output=True)
    return time.perf_counter() - start


def main():
    seconds, stepping = Counter(), Counter()
    with tempfile.TemporaryDirectory() as folder:
        for turn, workers in enumerate(TURNS):
            path = Path(folder, f"{turn}.talus")
            taken = timed("--workers", workers, "--save", path)
            with StudyStore.open(path) as store:
                stepping[workers] += sum(item.solver_cpu_seconds for item in store.impacts()) / workers
            seconds[workers] += taken
            print(f"{workers} worker(s): {taken:.2f} s", flush=True)
        for workers in seconds:
            print(f"Outside stepping, with {workers} worker(s): {1 - stepping[workers] / seconds[workers]:.1%}")
        print(f"Two workers against one: {seconds[1] / seconds[2]:.2f} times faster")
        print(f"The same steps take {2 * stepping[2] / stepping[1] - 1:+.1%} of CPU time with both cores busy")
        print(f"The same study from its file: {timed('--save', path):.2f} s")

    with subprocess.Popen(RUN, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
        time.sleep(seconds[2] / len(TURNS))
        start = time.perf_counter()
        run.send_signal(signal.SIGINT)
        run.wait()
        print(f"Ctrl-C: exit code {run.returncode} after {time.perf_counter() - start:.2f} s")


if __name__ == "__main__":
    main()
