"""What the benchmarks share. A day is a folder with depot.toml, fleet.csv and orders.csv."""

import csv
import json
import math
import random
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
DRAYMAN = ROOT / "target/release/drayman"


def drayman(*words: object) -> str:
    done = subprocess.run([DRAYMAN, *map(str, words)], capture_output=True, text=True)
    if done.returncode > 1:
        raise SystemExit(done.stderr)
    return done.stdout


def day_words(day: Path) -> list[object]:
    return [day / "orders.csv", "--config", day / "depot.toml"]


def plan(day: Path, out: Path, *flags: object) -> Any:
    drayman("plan", *day_words(day), "--out", out, *flags)
    return json.loads((out / "summary.json").read_text())


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def seconds(clock: str) -> int:
    return sum(int(part) * unit for part, unit in zip(clock.split(":"), (3600, 60, 1), strict=False))


def generate_day(folder: Path, seed: int, orders: int, more_config: str = "") -> Path:
    """A day whose towns, windows, order sizes and fleet all depend on the seed."""
    rng = random.Random(seed)
    towns = [(rng.uniform(-30, 30), rng.uniform(-30, 30)) for _ in range(rng.randint(1, 8))]
    spread, windowed, width, size = rng.uniform(1, 12), rng.random(), rng.randint(1, 5), rng.choice([8, 20, 60])
    lines = ["order,customer,x,y,demand,empties,windows"]
    for number in range(orders):
        x, y = (rng.gauss(centre, spread) for centre in rng.choice(towns))
        demand, opens = rng.randint(1, 2 * size), rng.randint(8, 12)
        window = f"{opens}:00-{opens + width}:00" if rng.random() < windowed else ""
        lines.append(f"O{number},C{number},{x:.3f},{y:.3f},{demand},{rng.randint(0, demand)},{window}")
    count = math.ceil(orders * max(size / 300, 0.1) * rng.uniform(0.6, 1.2))
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "orders.csv").write_text("\n".join(lines))
    (folder / "fleet.csv").write_text(
        "type,count,capacity,rows,fixed_cost,cost_per_km,cost_per_hour,hours,max_trips\n"
        f"van,{count},150,2,50,0.5,28,9,3\nlorry,{count},400,3,110,1,34,9,2\n"
    )
    (folder / "depot.toml").write_text(
        "[depot]\nx = 0\ny = 0\nopen = '05:00'\nclose = '20:00'\nload_minutes = 20\ntimezone = 'UTC'\n"
        f"[service]\nminutes_per_stop = 5\nminutes_per_unit = 0.1\n{more_config}"
    )
    return folder
