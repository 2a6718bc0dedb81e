"""Times `talusnet report` on finished studies, from the start of the process. The goal is under 15 s.

python tests/benchmarks/report.py [FILE.talus ...]

With no file, the example talus is simulated first.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

TALUSNET = [sys.executable, "-c", "import sys; from talusnet.app.cli import main; sys.exit(main())"]


def seconds(*words):
    start = time.perf_counter()
    subprocess.run([*TALUSNET, *map(str, words)], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


with tempfile.TemporaryDirectory() as folder:
    studies = [Path(name) for name in sys.argv[1:]]
    if not studies:
        studies = [Path(folder, "talus.talus")]
        seconds("run", "--example", "talus", "--save", studies[0])
    for study in studies:
        for suffix in ("pdf", "docx", "xlsx"):
            out = Path(folder, f"report.{suffix}")
            elapsed = seconds("report", study, "--out", out)
            print(f"{study.stem:<18}{suffix:<6}{elapsed:5.1f} s {out.stat().st_size / 1e6:5.2f} MB")
