"""usage: uncertainty.py DAY

Plans a day with and without both spreads at 0.25, and drives each plan in a simulation that shares
nothing with drayman's. The day must have one window an order, and no congestion or breaks.
"""

import random
import shutil
import sys
import tempfile
from pathlib import Path

from common import plan, rows, seconds

SPREAD = 0.25
RUNS = 1000


def late_stops(routes: list[dict[str, str]], rng: random.Random) -> int:
    def varied(length: int) -> float:
        return length * rng.gammavariate(SPREAD**-2, SPREAD**2)

    late, now, planned, vehicle = 0, 0.0, 0, ""
    for row in routes:
        if row["kind"] == "load":
            start, planned = seconds(row["start"]), seconds(row["depart"])
            now, vehicle = (max(now, start) if row["vehicle"] == vehicle else start) + planned - start, row["vehicle"]
        elif row["km"]:
            now += varied(seconds(row["arrive"]) - planned)
            if row["kind"] == "stop":
                opens, closes = map(seconds, (row["window"] or "0:00-48:00").split("-"))
                late, planned = late + (now > closes), seconds(row["depart"])
                now = max(now, opens) + varied(planned - seconds(row["start"]))
    return late


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        day, out = (
            Path(shutil.copytree(sys.argv[1], Path(scratch, "day"), copy_function=shutil.copyfile)),
            Path(scratch),
        )
        for name in ("plain", "careful"):
            cost = plan(day, out, "--seconds", 15)["cost"]
            routes, rng = rows(out / "routes.csv"), random.Random(1)
            late = sum(late_stops(routes, rng) for _ in range(RUNS)) / RUNS
            print(f"{name}: cost {cost:.2f}, {late:.2f} stops late on average")
            with (day / "depot.toml").open("a") as config:
                config.write(f"\n[uncertainty]\nservice_spread = {SPREAD}\ntravel_spread = {SPREAD}\n")


if __name__ == "__main__":
    main()
