"""Times the paper's 25-impact study from the command line: its cost outside stepping, two workers, and Ctrl-C.

python tests/benchmarks/study_overhead.py [STUDY.toml]
"""

import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from talusnet.core.study import StudyStore

COMMAND = [sys.executable, "-c", "import sys; from talusnet.app.cli import main; sys.exit(main())"]
RUN = [*COMMAND, "run", *(sys.argv[1:] or ["--example", "vaujany"]), "--json"]


def timed(*words):
    start = time.perf_counter()
    subprocess.run([*RUN, *map(str, words)], check=True, capture_output=True)
    return time.perf_counter() - start


def main():
    seconds = {}
    with tempfile.TemporaryDirectory() as folder:
        for workers in (1, 2):
            path = Path(folder, f"{workers}.talus")
            seconds[workers] = timed("--workers", workers, "--save", path)
            with StudyStore.open(path) as store:
                stepping = sum(item.solver_cpu_seconds for item in store.impacts()) / workers
            outside = seconds[workers] - stepping
            print(
                f"{workers} worker(s): {seconds[workers]:.2f} s, of which {outside:.2f} s "
                f"({100 * outside / seconds[workers]:.0f} %) outside stepping"
            )
        print(f"Two workers against one: {seconds[1] / seconds[2]:.2f} times faster")
        print(f"The same study from its file: {timed('--save', path):.2f} s")

    with subprocess.Popen(RUN, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
        time.sleep(seconds[2] / 2)
        start = time.perf_counter()
        run.send_signal(signal.SIGINT)
        run.wait()
        print(f"Ctrl-C: exit code {run.returncode} after {time.perf_counter() - start:.2f} s")


if __name__ == "__main__":
    main()
