"""Time and memory to read PlatRock tables of growing size, beside numpy.loadtxt on the same files."""

import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from importlib.resources import files
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from talusnet.core import InputError
from talusnet.core.trajectories import read_crossings


def write_table(path, rows, decimal="."):
    header, *lines = (files("talusnet.resources") / "examples" / "talus38_checkpoints.csv").read_text().splitlines()
    tails = [line.partition(";")[2].replace(".", decimal) for line in lines]
    with path.open("w") as stream:
        stream.write(header + "\n")
        stream.writelines(f"{row};{tails[row % len(tails)]}\n" for row in range(rows))


def measure(reader, path):
    """Return the CPU seconds and the peak MB of the process."""
    start = time.process_time()
    try:
        np.loadtxt(path, delimiter=";", skiprows=1) if reader == "loadtxt" else read_crossings(path)
    except InputError as error:
        print(f"  {error.message}")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return time.process_time() - start, peak


def in_new_process(reader, path):
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(measure, reader, path).result()


def compare(title, path):
    (reference, _), (seconds, peak) = in_new_process("loadtxt", path), in_new_process("talusnet", path)
    print(f"{title}: {seconds:.2f} s, {seconds / reference:.2f} x loadtxt ({reference:.2f} s), {peak:.0f} MB")


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "checkpoints.csv"
        for rows in (250_000, 1_000_000, 5_000_000):
            write_table(path, rows)
            compare(f"{rows:,} rows", path)
        values = np.random.default_rng(0).uniform([3, 0, 100], [20, 60, 2000], (1_000_000, 3))
        np.savetxt(path, values, fmt="%.3f", delimiter=";", header="speed;angle;mass", comments="")
        compare("1,000,000 rows of three short columns", path)
        write_table(path, 1_000_000, decimal=",")
        print("1,000,000 rows with decimal commas: {:.2f} s, {:.0f} MB".format(*in_new_process("talusnet", path)))
        path.write_text("speed;angle\n" + "8.25;35.5\n" * 11_000_000)
        print("11,000,000 rows refused in {:.2f} s".format(*in_new_process("talusnet", path)))


if __name__ == "__main__":
    main()
