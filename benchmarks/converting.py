"""How long `collab convert` takes by the clock, start-up included, beside another version of Collab.

    COLLAB_TEST_DATA=… python -m benchmarks.converting [--baseline PYTHON] [--runs 5]

The records are those of `lisbon`: as its folder of pages, and as one file of XML, CSV or JSON Lines. The two
versions run in turn, and the medians are compared. Exits with status 1 if the folder is converted less than
1.5 times as fast as by the baseline, an interpreter that has the other version.
"""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.corpus import data_folder

MIN_TIMES_AS_FAST = 1.5


def convert(python: str, source: Path, target: Path) -> float:
    # Without -P, the baseline would import Collab from the current folder.
    command = [python, "-P", "-m", "collab", "convert", source, "--to", target.suffix[1:], "-o", target]
    start = time.perf_counter()
    subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
    return time.perf_counter() - start


def sources(folder: Path) -> dict[str, Path]:
    pages = data_folder() / "repositories" / "lisbon"
    replies = [page.read_bytes() for page in sorted(pages.glob("ListRecords*"))]
    records = (record for reply in replies for record in re.findall(rb"<record>.*?</record>", reply, re.S))
    opening = replies[0].partition(b"<record>")[0]
    (folder / "all.xml").write_bytes(b"\n".join([opening, *records, b"</ListRecords></OAI-PMH>"]))
    for name in ("all.csv", "all.jsonl"):
        convert(sys.executable, pages, folder / name)
    return {"pages": pages} | {kind: folder / f"all.{kind}" for kind in ("xml", "csv", "jsonl")}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", metavar="PYTHON")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    pythons, ratios = [sys.executable, *filter(None, [arguments.baseline])], {}
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for name, source in sources(folder).items():
            runs = [
                [convert(python, source, folder / "out.jsonl") for python in pythons]
                for _ in range(arguments.runs)
            ]
            own, *baseline = map(median, zip(*runs, strict=True))
            line = f"{name}: {own:.2f} s"
            if baseline:
                ratios[name] = baseline[0] / own
                line += f", the baseline {baseline[0]:.2f} s: {ratios[name]:.2f}× as fast"
            print(line, flush=True)
    if ratios and ratios["pages"] < MIN_TIMES_AS_FAST:
        sys.exit(f"The target is {MIN_TIMES_AS_FAST}× as fast")


if __name__ == "__main__":
    main()
