"""The time and memory of the whole `collab build` command.

    COLLAB_TEST_DATA=… python -m benchmarks.building [--records 125000] [--baseline PYTHON [--model]]

The records are invented, mixed by seed from those of `lisbon`, and go from JSON Lines to XML: all of them,
and a tenth. Exits with status 1 past 10 times the time, or 3 kB for each further record.

With `--baseline`, an interpreter that has another version of Collab, it times both versions' `build` of
`lisbon` itself, by the clock. With `--model` too, this version's is `build --scheme ford` with the model, on
`lisbon` and on all the invented records, and the comparison is of CPU time.

Memory is the peak of all the command's processes together, with shared pages counted once. It needs Linux.
"""

import argparse
import os
import shlex
import sys
import tempfile
import time
from itertools import count
from pathlib import Path
from typing import NamedTuple

from benchmarks.corpus import data_folder, generate, repository
from benchmarks.scale import megabytes
from collab.classify import find_model
from collab.metadata import write_records

MAX_TIMES = 10
MAX_KILOBYTES_PER_RECORD = 3
MIN_SPEEDUP = 1.5
ROUNDS = 2
MAX_MEGABYTES_WITH_THE_MODEL = 2_000
MAX_TIMES_THE_BASELINE = 5, 3
"""With the model: on `lisbon`, and on the invented records."""
_QUIET = [(os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)]


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.cpu_seconds:.1f} s of CPU, {self.megabytes:,.0f} MB"


def build(source: Path, folder: Path, *options: str, baseline: str | None = None) -> Cost:
    # Without -P, the baseline would import Collab from the current folder.
    python = [baseline, "-P"] if baseline else [sys.executable]
    command = [*python, "-m", "collab", "build", str(source), "-o", str(folder / "draft.xml"), *options]
    start = time.perf_counter()
    pid, peak, looks = os.posix_spawn(command[0], command, os.environ, file_actions=_QUIET), 0.0, count()
    while not (ended := os.wait4(pid, os.WNOHANG))[0]:
        if next(looks) % 10 == 0:
            peak = max(peak, megabytes(pid))
        time.sleep(0.025)
    _, status, usage = ended
    if status:
        sys.exit(f"This failed: {shlex.join(command)}")
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak)


def invented(size: int, folder: Path) -> Path:
    write_records(generate(repository("lisbon"), size), "jsonl", folder / "records.jsonl")
    return folder / "records.jsonl"


def growth(size: int, folder: Path) -> bool:
    costs = []
    for records in (size // 10, size):
        costs.append(build(invented(records, folder), folder))
        print(f"{records:,} records: {costs[-1]}", flush=True)
    tenth, whole = costs
    times = whole.seconds / tenth.seconds
    kilobytes = 1000 * (whole.megabytes - tenth.megabytes) / (size - size // 10)
    print(f"Ten times the records: {times:.1f}× the time, and {kilobytes:.1f} kB for each further record")
    return times <= MAX_TIMES and kilobytes <= MAX_KILOBYTES_PER_RECORD


def beside_the_baseline(folder: Path, baseline: str) -> bool:
    """They take turns, and the best round of each counts."""
    source = data_folder() / "repositories" / "lisbon"
    rounds = [(build(source, folder), build(source, folder, baseline=baseline)) for _ in range(ROUNDS)]
    own, other = map(min, zip(*rounds, strict=True))
    print(f"lisbon: {own}", f"lisbon, the baseline: {other}", sep="\n")
    print(f"{other.seconds / own.seconds:.2f}× as fast by the clock, where the target is {MIN_SPEEDUP}×")
    return bool(other.seconds >= MIN_SPEEDUP * own.seconds)


def with_the_model(size: int, folder: Path, baseline: str) -> bool:
    if not find_model():
        sys.exit("This comparison needs the model")
    reached = True
    for name, limit in zip(("lisbon", f"{size:,} records"), MAX_TIMES_THE_BASELINE, strict=True):
        source = data_folder() / "repositories" / name if name == "lisbon" else invented(size, folder)
        print(f"{name}, with the model: {(own := build(source, folder, '--scheme', 'ford'))}", flush=True)
        print(f"{name}, the baseline: {(other := build(source, folder, baseline=baseline))}")
        print(f"{own.cpu_seconds / other.cpu_seconds:.1f}× the CPU, where the limit is {limit}×", flush=True)
        reached &= (
            own.cpu_seconds <= limit * other.cpu_seconds and own.megabytes <= MAX_MEGABYTES_WITH_THE_MODEL
        )
    return reached


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=125_000)
    parser.add_argument("--baseline", metavar="PYTHON")
    parser.add_argument("--model", action="store_true")
    arguments = parser.parse_args()
    if arguments.model and not arguments.baseline:
        parser.error("--model needs --baseline")
    with tempfile.TemporaryDirectory() as temporary:
        if arguments.model:
            reached = with_the_model(arguments.records, Path(temporary), arguments.baseline)
        elif arguments.baseline:
            reached = beside_the_baseline(Path(temporary), arguments.baseline)
        else:
            reached = growth(arguments.records, Path(temporary))
    if not reached:
        sys.exit("A limit of time or memory was passed")


if __name__ == "__main__":
    main()
