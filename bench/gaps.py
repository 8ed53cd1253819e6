"""Mean gap to the best known costs, under several sets of flags.

BEST is a CSV file of target,cost. A target, relative to that file, is a day folder, a .vrp file, or a
.csv file in a folder called linehaul or shuttle.
"""

import argparse
import re
import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

from common import day_words, drayman, rows

ROUNDING = {
    "cvrp": "round",
    "short-trips": "round",
    "large": "round",
    "grocer": "round",
    "vrptw": "dimacs",
    "multitrip": "dimacs",
}
# These files' costs are a hundred times the published ones.
SCALE = {"mixedfleet": 100}


def cost(target: Path, flags: str, seed: int) -> float:
    family = target.parent.name
    if target.is_dir():
        job = ["plan", *day_words(target)]
    elif target.suffix == ".vrp":
        job = ["solve", target, "--round", ROUNDING.get(family, "exact")]
    else:
        job = [family, target, *["--round"] * (family == "linehaul")]
    with tempfile.TemporaryDirectory() as scratch:
        said = drayman(*job, "--out", Path(scratch, "out"), "--seed", seed, *flags.split())
    found = re.search(r"cost ([\d.]+)", said)
    is_complete = not re.search(r"[1-9]\d* unplanned", said)
    return float(found[1]) / SCALE.get(family, 1) if found and is_complete else float("inf")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("best", type=Path)
    parser.add_argument("pattern", help="which targets, as a regular expression")
    parser.add_argument("flags", nargs="+", help="one column each, such as '--seconds 30 --threads 1'")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--at-once", type=int, default=2)
    args = parser.parse_args()
    known = {row["target"]: float(row["cost"]) for row in rows(args.best) if re.search(args.pattern, row["target"])}
    runs = product(known, args.flags, range(1, args.seeds + 1))
    table = []
    with ThreadPoolExecutor(args.at_once) as pool:
        gaps = pool.map(lambda run: 100 * (cost(args.best.parent / run[0], *run[1:]) / known[run[0]] - 1), runs)
        for target in known:
            table.append([statistics.fmean(next(gaps) for _ in range(args.seeds)) for _ in args.flags])
            print(f"{target:42}", *(f"{gap:7.2f}" for gap in table[-1]), flush=True)
    print(f"{'mean':42}", *(f"{statistics.fmean(column):7.2f}" for column in zip(*table, strict=True)))


if __name__ == "__main__":
    main()
