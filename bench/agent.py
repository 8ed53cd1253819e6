"""usage: agent.py SECONDS_TO_TEACH SECONDS_TO_JUDGE

Teaches `auto` on 60 generated days, and shows what each candidate gained on the small and the large ones. Then it
holds `auto` against the default on 40 others.
"""

import json
import random
import statistics
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from common import day_words, drayman, generate_day, plan

TAUGHT, JUDGED = 60, 40
SIZES = [30, 60, 120, 250, 400]
MOST_OF_A_SMALL_DAY = 120


def gain(own: Any, usual: Any) -> float:
    return 100 * (1 - float(own["cost"] / usual["cost"]))


def with_doubt(gains: list[float]) -> str:
    """The mean, and two standard errors."""
    return f"{statistics.fmean(gains):+.2f} % ± {2 * statistics.stdev(gains) / len(gains) ** 0.5:.2f}"


def show_candidates(history: str) -> None:
    days = [json.loads(line) for line in history.splitlines()]
    small = [day["scores"] for day in days if day["features"]["orders"] <= MOST_OF_A_SMALL_DAY]
    large = [day["scores"] for day in days if day["features"]["orders"] > MOST_OF_A_SMALL_DAY]
    print(f"candidate, and its gain on {len(small)} small and {len(large)} large days")
    for name in days[0]["scores"]:
        gains = ([gain(scores[name], scores["tabu"]) for scores in kind] for kind in (small, large))
        print(f"{name:16}", *map(with_doubt, gains), sep="  ", flush=True)


def main() -> None:
    lesson, budget = (["--seconds", seconds, "--threads", "1"] for seconds in sys.argv[1:3])
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        sizes = random.Random(1).choices(SIZES, k=TAUGHT + JUDGED)
        days = [generate_day(Path(scratch, str(n)), n, size, "[spool]\ndir = '.'") for n, size in enumerate(sizes)]
        list(pool.map(lambda day: drayman("compare", *day_words(day), "--learn", *lesson), days[:TAUGHT]))
        history = "".join((day / "history.jsonl").read_text() for day in days[:TAUGHT])
        show_candidates(history)

        def judge(day: Path) -> float:
            (day / "history.jsonl").write_text(history)
            auto, usual = (plan(day, day / "out", "--strategy", name, *budget) for name in ("auto", "tabu"))
            print(f"{gain(auto, usual):+.2f} %", auto["auto"], flush=True)
            return gain(auto, usual)

        gains = list(pool.map(judge, days[TAUGHT:]))
    print("mean gain", with_doubt(gains))


if __name__ == "__main__":
    main()
