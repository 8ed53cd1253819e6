"""usage: tutorial.py DRAYMAN

Saves the tables of docs/tutorial.md beside a made-up map, runs its commands, and reads what they send to the printer.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
TUTORIAL = (HERE.parent.parent / "docs/tutorial.md").read_text()
WRITE_MAP = f"import('{HERE}/desk/map.js').then((map) => process.stdout.write(map.twoVillages()))"
PRINTER = '#!/bin/sh\nfor file; do pdftotext "$file" - >>paper.txt; done\n'


def blocks(language: str) -> list[str]:
    return re.findall(rf"```{language}\n(.*?)```", TUTORIAL, re.DOTALL)


with tempfile.TemporaryDirectory() as scratch:
    folder = Path(scratch)
    for name, table in zip(("orders.csv", "trucks.csv"), blocks("csv"), strict=True):
        (folder / name).write_text(table)
    (folder / "region.osm.pbf").write_bytes(subprocess.check_output(["node", "-e", WRITE_MAP]))
    (folder / "drayman").symlink_to(Path(sys.argv[1]).resolve())
    (folder / "lp").write_text(PRINTER)
    (folder / "lp").chmod(0o755)
    environment = os.environ | {"PATH": f"{folder}:{os.environ['PATH']}", "XDG_CACHE_HOME": f"{scratch}/cache"}
    script = "".join(blocks("sh"))
    subprocess.run(["sh", "-ec", script], cwd=folder, env=environment, stdin=subprocess.DEVNULL, check=True)
    paper = (folder / "paper.txt").read_text()
    for wanted in ("Driver's card", "Dock sheet", "The Anchor", "The Bell", "08:00-11:00", "OpenStreetMap"):
        assert wanted in paper, f"no {wanted!r} in {paper}"
    drawing = subprocess.check_output(["pdftocairo", "-svg", "-l", "1", folder / "plan/cards.pdf", "-"], text=True)
    assert re.search(r"stroke[:=]\"?rgb\(6\d", drawing), "the sketch has no grey line, and so no street"
    assert "<trkpt" in (folder / "plan/gpx/van-1.gpx").read_text()
print("the tutorial ends with cards on paper")
