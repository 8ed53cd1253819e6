"""usage: edit.py DAY

Times edits in the daemon, from the moment that a file is whole in the inbox to the new plan in the outbox. The day's
config must have no [schedule], [search] or [spool].
"""

import csv
import json
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from common import DRAYMAN, rows

EDITS = 10
SETTINGS = """
[schedule]
cutoff = "23:58"
deadline = "23:59"
rollover = "24:00"
working_days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
[search]
draft_seconds = 5
final_seconds = 10
[spool]
settle_seconds = 0
"""

Table = list[dict[str, str]]
Edit = Callable[[Table, dict[str, str], str], Table]


def one_row(_: Table, stop: dict[str, str], vehicle: str) -> Table:
    return [{"order": stop["order"], "vehicle": vehicle}]


def saved_copy(routes: Table, stop: dict[str, str], vehicle: str) -> Table:
    return [row | {"vehicle": vehicle, "trip": "", "stop": ""} if row is stop else row for row in routes]


class Spool:
    def __init__(self, root: Path) -> None:
        self.root = root

    def summary(self) -> Any:
        return next((json.loads(path.read_text()) for path in self.root.glob("outbox/2*/summary.json")), {})

    def drop(self, name: str, text: str) -> float:
        """Returns the seconds until the plan changes."""
        before = self.summary()
        (self.root / name).write_text(text)
        began = time.monotonic()
        (self.root / name).rename(self.root / "inbox" / name)
        while self.summary() == before:
            time.sleep(0.01)
        return time.monotonic() - began

    def wait_until_idle(self) -> None:
        time.sleep(0.3)
        while "searching" in (self.root / "STATUS.txt").read_text():
            time.sleep(0.1)

    def time_edit(self, edit: Edit, rng: random.Random) -> float:
        self.wait_until_idle()
        routes = rows(next(self.root.glob("outbox/2*/routes.csv")))
        stop = rng.choice([row for row in routes if row["kind"] == "stop"])
        table = edit(routes, stop, rng.choice(sorted({row["vehicle"] for row in routes} - {stop["vehicle"]})))
        with tempfile.TemporaryFile("w+", newline="") as file:
            writer = csv.DictWriter(file, list(table[0]))
            writer.writeheader()
            writer.writerows(table)
            file.seek(0)
            seconds = self.drop("edit.csv", file.read())
        self.wait_until_idle()
        self.drop("undo", "")
        return seconds


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        depot = Path(shutil.copytree(sys.argv[1], Path(scratch, "day"), copy_function=shutil.copyfile))
        with (depot / "depot.toml").open("a") as config:
            config.write(SETTINGS)
        spool, rng = Spool(Path(scratch, "spool")), random.Random(1)
        command: list[str | Path] = [DRAYMAN, "run", "--config", depot / "depot.toml"]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as daemon:
            try:
                time.sleep(1)
                for status, name in (("draft", "orders.csv"), ("final", "finalize")):
                    spool.drop(name, (depot / name).read_text() if status == "draft" else "")
                    for edit in (one_row, saved_copy):
                        times = [spool.time_edit(edit, rng) for _ in range(EDITS)]
                        print(f"{status}, {edit.__name__}: {statistics.median(times):.2f} s, at most {max(times):.2f}")
            finally:
                daemon.terminate()


if __name__ == "__main__":
    main()
