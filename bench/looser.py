"""usage: looser.py SECONDS DAYS

What a looser rule, or one that never binds, costs the search on generated days of 100 to 300 orders.
Each day is planned with seeds 1 and 2, as it is and in each variant.
"""

import statistics
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

from common import generate_day, plan

SEEDS = (1, 2)


def append(path: Path, text: str) -> None:
    path.write_text(path.read_text() + text)


def add_window(day: Path) -> None:
    """Every order that has a window may also be served from 06:00 to 06:30."""
    header, *lines = (day / "orders.csv").read_text().splitlines()
    widened = [line if line.endswith(",") else f"{line} 06:00-06:30" for line in lines]
    (day / "orders.csv").write_text("\n".join([header, *widened]))


def allow_dear_lateness(day: Path) -> None:
    append(day / "depot.toml", "[lateness]\nmax_minutes = 5\ncost_per_minute = 1000\n")


def add_rush_at_closing_time(day: Path) -> None:
    append(day / "depot.toml", "[[travel.congestion]]\nfrom = '19:55'\nto = '20:00'\nspeed_factor = 0.9\n")


def limit_trips(day: Path) -> None:
    """No duty is longer than nine hours, and it begins with 20 minutes of loading."""
    header, *lines = (day / "fleet.csv").read_text().splitlines()
    (day / "fleet.csv").write_text("\n".join([f"{header},max_trip_hours", *(f"{line},8.8" for line in lines)]))


VARIANTS: dict[str, Callable[[Path], None]] = {
    "as it is": lambda _: None,
    "an added window": add_window,
    "lateness at 1,000 a minute": allow_dear_lateness,
    "congestion at closing time": add_rush_at_closing_time,
    "a trip limit out of reach": limit_trips,
}


def main() -> None:
    seconds, days = sys.argv[1], int(sys.argv[2])
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:

        def cost(run: tuple[int, int, str]) -> float:
            number, seed, variant = run
            day = generate_day(Path(scratch, str(run)), number, 100 + 50 * (number % 5))
            VARIANTS[variant](day)
            summary = plan(day, day / "out", "--seconds", seconds, "--threads", 1, "--seed", seed)
            if summary["unplanned"]:
                raise SystemExit(f"day {number} leaves orders behind, so its costs cannot be compared")
            return float(summary["cost"])

        runs = list(product(range(days), SEEDS, VARIANTS))
        costs = dict(zip(runs, pool.map(cost, runs), strict=True))
    for variant in list(VARIANTS)[1:]:
        pairs = product(range(days), SEEDS)
        changes = [100 * (costs[day, seed, variant] / costs[day, seed, "as it is"] - 1) for day, seed in pairs]
        error = statistics.stdev(changes) / len(changes) ** 0.5
        print(f"{variant:28}{statistics.fmean(changes):+.2f} % ± {error:.2f}")


if __name__ == "__main__":
    main()
