"""usage: stowage.py DAY...

Units moved aside, against two plain ways of loading in reverse order.
"""

import sys
import tempfile
from pathlib import Path

from common import plan, rows


def moved_wall_to_wall(routes: list[dict[str, str]]) -> float:
    """Each stop's goods fill the truck's width, so all empties on board are in the way at every delivery."""
    moved, empties = 0.0, 0.0
    for row in routes:
        if row["kind"] == "load":
            empties = 0
        elif row["kind"] == "stop":
            moved += empties if row["km"] and float(row["deliver"]) else 0
            empties += float(row["collect"])
    return moved


def main() -> None:
    for day in map(Path, sys.argv[1:]):
        with tempfile.TemporaryDirectory() as out:
            summary = plan(day, Path(out), "--seconds", 5)
            plain = summary["units_moved_if_loaded_plainly"], moved_wall_to_wall(rows(Path(out, "routes.csv")))
        moved = summary["units_moved"]
        print(f"{day.name}: {moved:.0f} moved;", end=" ")
        print(f"{moved / plain[0]:.2f} of lane by lane, {moved / plain[1]:.2f} of wall to wall")


if __name__ == "__main__":
    main()
