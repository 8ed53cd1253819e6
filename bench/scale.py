"""usage: scale.py DAY...

Time and memory of a first plan and of writing it, then of reading 10,000 and 100,000 rows.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import DRAYMAN, day_words, generate_day


def measure(*words: object) -> str:
    began = time.monotonic()
    environment = {**os.environ, "RUST_LOG": "drayman::cli=debug"}
    command = [str(word) for word in (DRAYMAN, *words)]
    with subprocess.Popen(
        command, env=environment, text=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as run:
        log = run.stderr.read().partition("DEBUG")[2].strip() if run.stderr else ""
        peak = os.wait4(run.pid, 0)[2].ru_maxrss
    return f"{time.monotonic() - began:.2f} s, {peak / 1024:.0f} MB; {log}"


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for day in map(Path, sys.argv[1:]):
            for flag in ("--strategy=insertion", "--seconds=10"):
                print(day.name, flag, measure("plan", *day_words(day), flag, "--out", scratch))
        for count in (10_000, 100_000):
            day = generate_day(Path(scratch), 1, count)
            (day / "fleet.csv").write_text("type,capacity\nvan,100")
            print(count, "rows", measure("inspect", *day_words(day)))


if __name__ == "__main__":
    main()
