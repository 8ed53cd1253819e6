"""drayman against PyVRP, side by side with one thread each. It needs `pip install pyvrp`.

Prints each family's mean gap in per cent: to the best known for public instances, and for generated days to the
cheapest plan of the race. `inf` stands for a plan that breaks a rule or leaves something behind.
"""

import argparse
import math
import statistics
import tempfile
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path

import rival
from common import ROOT, drayman, generate_day, plan

SOLVERS = ("drayman", "PyVRP")
DAYS = "generated days"

# By folder of PyVRP's collection. SDVRPTW is left out, as PyVRP 0.14.1 never returns on its PR04.
ROUNDING = {"CVRP": "round", "VRPTW": "dimacs", "HFVRP": "exact", "MTVRPTWR": "dimacs", "MDVRPTW": "exact"}

# By family, budget and solver.
Gaps = dict[tuple[str, float, str], list[float]]


def cost(solver: str, family: str, target: Path, budget: float, seed: int) -> float:
    flags = ["--seconds", budget, "--threads", 1, "--seed", seed]
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "out")
        if family == DAYS and solver == "PyVRP":
            return rival.solve_day(target, out, budget, seed)
        if family == DAYS:
            summary = plan(target, out, *flags)
            return math.inf if summary["unplanned"] else float(summary["cost"])
        rounding = ROUNDING[family]
        if solver == "PyVRP":
            return rival.solve_instance(target, rounding, budget, seed)
        drayman("solve", target, "--round", rounding, "--out", out, *flags)
        return rival.price_solution(target, rounding, out)


def best_known(family: str, instance: Path) -> float:
    best = rival.price_solution(instance, ROUNDING[family], instance.with_suffix(".sol"))
    if math.isinf(best):
        raise SystemExit(f"{instance}: its .sol file breaks a rule")
    return best


def race(targets: list[tuple[str, Path]], budgets: list[float], seed: int) -> Gaps:
    gaps: Gaps = defaultdict(list)
    with ProcessPoolExecutor(len(SOLVERS)) as pool:
        for family, target in targets:
            costs: dict[tuple[float, str], float] = {}
            for budget in budgets:
                runs = [pool.submit(cost, solver, family, target, budget, seed) for solver in SOLVERS]
                costs |= {(budget, solver): run.result() for solver, run in zip(SOLVERS, runs, strict=True)}
            best = min(costs.values()) if family == DAYS else best_known(family, target)
            own = {run: 100 * (value / best - 1) for run, value in costs.items()}
            for (budget, solver), gap in own.items():
                gaps[family, budget, solver].append(gap)
            print_row(f"{family} {target.stem}", list(own.values()))
    return gaps


def print_row(name: str, gaps: list[float]) -> None:
    print(f"{name:28}", *(f"{gap:13.2f}" for gap in gaps), flush=True)


def draw(gaps: Gaps, budgets: list[float], path: Path) -> None:
    """Medians, as a short run may find no lawful plan. matplotlib comes with PyVRP."""
    from matplotlib import pyplot

    pyplot.rcParams["svg.fonttype"] = "none"
    figure, axes = pyplot.subplots(figsize=(6, 3.2), layout="constrained")
    for solver, look in zip(SOLVERS, ("o-", "s--"), strict=True):
        public = [(key[1], gap) for key, own in gaps.items() if key[0] != DAYS and key[2] == solver for gap in own]
        medians = [statistics.median(gap for own, gap in public if own == budget) for budget in budgets]
        axes.plot(budgets, medians, look, label=solver)
    axes.set(xscale="log", xlabel="Seconds", ylabel="Median gap to the best known, %", ylim=(0, None))
    axes.set_xticks(budgets, [f"{budget:g}" for budget in budgets])
    axes.legend()
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=Path, help="a copy of PyVRP's collection of instances")
    parser.add_argument("--list", type=Path, default=ROOT / "bench/instances.txt", help="which of them")
    parser.add_argument("--days", type=int, default=0, help="how many days to generate: of 100, 200, ... orders")
    parser.add_argument("--seconds", type=float, nargs="+", default=[10])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--chart", type=Path, help="where to draw the instances' gaps against time")
    args = parser.parse_args()
    if not args.instances and (args.chart or not args.days):
        parser.error("give --instances, or --days without --chart")
    names = args.list.read_text().split() if args.instances else []
    runs = list(product(args.seconds, SOLVERS))
    print(" " * 28, *(f"{f'{solver} {budget:g} s':>13}" for budget, solver in runs))
    with tempfile.TemporaryDirectory() as scratch:
        targets = [(name.split("/")[0], args.instances / f"{name}.vrp") for name in names]
        targets += [(DAYS, generate_day(Path(scratch, str(nth)), nth, 100 * nth)) for nth in range(1, args.days + 1)]
        gaps = race(targets, args.seconds, args.seed)
    for family in dict.fromkeys(family for family, _ in targets):
        print_row(f"mean of {family}", [statistics.fmean(gaps[family, *run]) for run in runs])
    if args.chart:
        draw(gaps, args.seconds, args.chart)


if __name__ == "__main__":
    main()
