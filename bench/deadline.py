"""usage: deadline.py DAY

Measures the idle daemon, then drops a day's orders 20 s before the deadline. The day's config must
have no [schedule] or [spool], and the local time must not be near midnight.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import DRAYMAN

IDLE_SECONDS = 20


def usage(pid: int) -> tuple[float, float]:
    """CPU seconds so far, and resident megabytes."""
    cpu = sum(int(task.read_text().split()[0]) for task in Path(f"/proc/{pid}/task").glob("*/schedstat"))
    return cpu / 1e9, int(Path(f"/proc/{pid}/statm").read_text().split()[1]) / 256


def main() -> None:
    deadline = int(time.time()) + IDLE_SECONDS + 22
    with tempfile.TemporaryDirectory() as scratch:
        depot = Path(shutil.copytree(sys.argv[1], Path(scratch, "day"), copy_function=shutil.copyfile))
        with (depot / "depot.toml").open("a") as config:
            clock = time.strftime("%T", time.localtime(deadline))
            config.write(f"\n[schedule]\ncutoff = '00:00'\ndeadline = '{clock}'\nrollover = '24:00'\n")
            config.write("working_days = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun']\n")
        with subprocess.Popen([DRAYMAN, "run", "--config", depot / "depot.toml"]) as daemon:
            time.sleep(1)
            before = usage(daemon.pid)
            time.sleep(deadline - 20 - time.time())
            cpu, memory = usage(daemon.pid)
            print(f"idle: {memory:.1f} MB, {1000 * (cpu - before[0]):.1f} ms of CPU in {IDLE_SECONDS} s")
            shutil.copy(depot / "orders.csv", Path(scratch, "spool/inbox"))
            summaries = Path(scratch, "spool/outbox")
            while not any('"final"' in path.read_text() for path in summaries.glob("[0-9]*/summary.json")):
                time.sleep(0.05)
            early = deadline - time.time()
            summary = json.loads(next(summaries.glob("[0-9]*/summary.json")).read_text())
            print(f"final {early:.1f} s early: cost {summary['cost']:.0f}, {summary['unplanned']} unplanned")
            time.sleep(5)
            print(f"idle again: {usage(daemon.pid)[1]:.1f} MB")
            daemon.terminate()


if __name__ == "__main__":
    main()
