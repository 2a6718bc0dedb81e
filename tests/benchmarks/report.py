"""Times `talusnet report` on finished studies, from the start of the process. The goal is under 15 s.

python tests/benchmarks/report.py [FILE.talus ...]

With no file, the example talus is simulated first.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TALUSNET = [sys.executable, "-c", "import sys; from talusnet.app.cli import main; sys.exit(main())"]


def seconds(*words):
    """Return the time on the clock and that of the processors, which Windows does not count."""
    start, before = time.perf_counter(), sum(os.times()[2:4])
    subprocess.run([*TALUSNET, *map(str, words)], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start, sum(os.times()[2:4]) - before


with tempfile.TemporaryDirectory() as folder:
    studies = [Path(name) for name in sys.argv[1:]]
    if not studies:
        studies = [Path(folder, "talus.talus")]
        seconds("run", "--example", "talus", "--save", studies[0])
    for study in studies:
        for suffix in ("pdf", "docx"):
            clock, cpu = seconds("report", study, "--out", Path(folder, f"report.{suffix}"))
            print(f"{study.stem:<18}{suffix:<6}{clock:5.1f} s on the clock, {cpu:5.1f} s of CPU")
