"""usage: agent.py SECONDS_TO_TEACH SECONDS_TO_JUDGE

Teaches `auto` on 40 generated days, then holds it against the default on 20 others.
"""

import random
import statistics
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from common import day_words, drayman, generate_day, plan

TAUGHT, JUDGED = 40, 20


def main() -> None:
    lesson, budget = (["--seconds", seconds, "--threads", "1"] for seconds in sys.argv[1:3])
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        sizes = random.Random(1).choices([30, 60, 120, 250, 400], k=TAUGHT + JUDGED)
        days = [generate_day(Path(scratch, str(n)), n, size, "[spool]\ndir = '.'") for n, size in enumerate(sizes)]
        list(pool.map(lambda day: drayman("compare", *day_words(day), "--learn", *lesson), days[:TAUGHT]))
        history = "".join((day / "history.jsonl").read_text() for day in days[:TAUGHT])

        def gain(day: Path) -> float:
            (day / "history.jsonl").write_text(history)
            auto, usual = (plan(day, day / "out", "--strategy", name, *budget) for name in ("auto", "tabu"))
            percent = 100 * (1 - float(auto["cost"] / usual["cost"]))
            print(f"{percent:+.2f} %", auto["auto"], flush=True)
            return percent

        gains = list(pool.map(gain, days[TAUGHT:]))
    print(f"mean gain {statistics.fmean(gains):.2f} % ± {2 * statistics.stdev(gains) / JUDGED**0.5:.2f}")


if __name__ == "__main__":
    main()
