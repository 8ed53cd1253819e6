"""PyVRP's side of a race. The same judge prices both solvers: PyVRP for an instance, and `drayman check` for a day."""

import csv
import json
import math
import tomllib
from pathlib import Path
from typing import Any

import pyvrp
from common import day_words, drayman, rows, seconds
from pyvrp.stop import MaxRuntime

# drayman's defaults, which generated days keep.
DETOUR, SPEED_KMH = 1.3, 40
# PyVRP counts in whole numbers. Loads are scaled too, or its largest penalty would not deter an overload.
PER_COST, PER_UNIT = 10_000, 1000


def price(solution: Any) -> float:
    """In the instance's whole numbers."""
    return float(pyvrp.CostEvaluator([0], 0, 0).cost(solution)) if solution.is_feasible() else math.inf


def solve_instance(path: Path, rounding: str, budget: float, seed: int) -> float:
    return price(pyvrp.solve(pyvrp.read(path, rounding), MaxRuntime(budget), seed, collect_stats=False).best)


def price_solution(path: Path, rounding: str, solution: Path) -> float:
    return price(pyvrp.read_solution(solution, pyvrp.read(path, rounding)))


def model_of(day: Path) -> Any:
    """Only for what `generate_day` writes."""
    config = tomllib.loads((day / "depot.toml").read_text())
    yard, service = config["depot"], config["service"]
    hours = {"tw_early": seconds(yard["open"]), "tw_late": seconds(yard["close"])}
    model = pyvrp.Model()
    depot = model.add_depot(model.add_location(0, 0), service_duration=60 * yard["load_minutes"], **hours)
    for order in rows(day / "orders.csv"):
        out, back = int(order["demand"]), int(order["empties"])
        window = dict(zip(hours, map(seconds, order["windows"].split("-")), strict=True)) if order["windows"] else hours
        minutes = service["minutes_per_stop"] + service["minutes_per_unit"] * (out + back)
        place = model.add_location(float(order["x"]), float(order["y"]))
        model.add_client(place, PER_UNIT * out, PER_UNIT * back, round(60 * minutes), **window)
    for kind in rows(day / "fleet.csv"):
        model.add_vehicle_type(
            int(kind["count"]),
            PER_UNIT * int(kind["capacity"]),
            fixed_cost=PER_COST * int(kind["fixed_cost"]),
            shift_duration=3600 * int(kind["hours"]),
            unit_distance_cost=round(PER_COST * float(kind["cost_per_km"]) / 1000),
            unit_duration_cost=round(PER_COST * float(kind["cost_per_hour"]) / 3600),
            reload_depots=[depot],
            max_reloads=int(kind["max_trips"]) - 1,
            **hours,
        )
    for start in model.locations:
        for end in model.locations:
            km = DETOUR * math.dist((start.x, start.y), (end.x, end.y))
            model.add_edge(start, end, round(1000 * km), math.ceil(3600 * km / SPEED_KMH))
    return model


def solve_day(day: Path, out: Path, budget: float, seed: int) -> float:
    best = model_of(day).solve(MaxRuntime(budget), seed, collect_stats=False, display=False).best
    orders, fleet = rows(day / "orders.csv"), rows(day / "fleet.csv")
    used = [0] * len(fleet)
    out.mkdir()
    with (out / "given.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["order", "vehicle", "trip"])
        for route in best.routes():
            used[route.vehicle_type()] += 1
            vehicle = f"{fleet[route.vehicle_type()]['type']}-{used[route.vehicle_type()]}"
            visits = (visit for visit in route.schedule() if visit.is_client())
            writer.writerows([orders[visit.idx]["order"], vehicle, visit.trip + 1] for visit in visits)
    drayman("check", *day_words(day), "--routes", out / "given.csv", "--out", out)
    summary = json.loads((out / "summary.json").read_text())
    return math.inf if summary["unplanned"] or summary["violations"] else float(summary["cost"])
