"""What each preference, and a limit on docks, buys and costs on one day and on a week like it.

DAY is a folder with depot.toml, fleet.csv and orders.csv. Each day of the week keeps a random 85 % of the customers,
and a customer's usual vehicle is the one that called on the latest earlier day.
"""

import argparse
import csv
import json
import random
import shutil
import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from common import day_words, drayman, rows

WEEK = 5
KEPT = 0.85
Row = dict[str, str]


def plan(day: Path, keys: str, orders: list[Row], flags: list[str]) -> tuple[dict[str, float], list[Row]]:
    """The summary and routes.csv. `keys` go at the head of [depot], or are a table of their own."""
    with tempfile.TemporaryDirectory() as scratch:
        own = Path(shutil.copytree(day, Path(scratch, "day"), copy_function=shutil.copyfile))
        config = (own / "depot.toml").read_text()
        config = f"{config}\n{keys}\n" if keys.startswith("[") else config.replace("[depot]", f"[depot]\n{keys}", 1)
        (own / "depot.toml").write_text(config)
        with (own / "orders.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list(orders[0]))
            writer.writeheader()
            writer.writerows(orders)
        out = Path(scratch, "out")
        drayman("plan", *day_words(own), "--out", out, *flags)
        return json.loads((out / "summary.json").read_text()), list(rows(out / "routes.csv"))


def duty_hours(routes: list[Row]) -> list[float]:
    times: dict[str, list[float]] = {}
    for row in routes:
        for clock in filter(None, (row["arrive"], row["start"])):
            hours, minutes, _ = clock.split(":")
            times.setdefault(row["vehicle"], []).append(int(hours) + int(minutes) / 60)
    return [max(own) - min(own) for own in times.values()]


def one_day(day: Path, keys: str, flags: list[str]) -> str:
    summary, routes = plan(day, keys, list(rows(day / "orders.csv")), flags)
    hours = duty_hours(routes)
    return (
        f"cost {summary['cost']:8.1f}, {summary['unplanned']} unplanned, {len(hours)} duties"
        f" of {min(hours):.1f} to {max(hours):.1f} h, deviation {statistics.pstdev(hours):.2f} h"
    )


def week(day: Path, keys: str, flags: list[str]) -> str:
    everything, dice = list(rows(day / "orders.csv")), random.Random(1)
    usual: dict[str, str] = {}
    cost, on_usual = 0.0, []
    for _ in range(WEEK):
        kept = {name for name in sorted({row["customer"] for row in everything}) if dice.random() < KEPT}
        orders = [{**row, "usual_vehicle": usual.get(row["customer"], "")} for row in everything]
        summary, routes = plan(day, keys, [row for row in orders if row["customer"] in kept], flags)
        calls = {row["customer"]: row["vehicle"] for row in routes if row["kind"] == "stop"}
        on_usual += [usual[customer] == vehicle for customer, vehicle in calls.items() if customer in usual]
        cost += summary["cost"]
        usual |= calls
    return f"cost {cost:8.1f} a week, {100 * statistics.fmean(on_usual):.0f} % of stops on their usual vehicle"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("day", type=Path)
    parser.add_argument("--flags", default="--seconds 10 --threads 1")
    args = parser.parse_args()
    cases = [(one_day, keys) for keys in ("", "docks = 4", "docks = 2")]
    cases += [(one_day, f"[preferences]\nbalance_cost = {cost}") for cost in (1, 5)]
    cases += [(week, f"[preferences]\nusual_cost = {cost}") for cost in (0, 1, 5)]
    with ThreadPoolExecutor(2) as pool:
        results = pool.map(lambda case: case[0](args.day, case[1], args.flags.split()), cases)
        for (_, keys), result in zip(cases, results, strict=True):
            print(f"{keys.rpartition(']')[2].strip() or 'plain':18}", result, flush=True)


if __name__ == "__main__":
    main()
