"""usage: paper.py DRAYMAN

What only a rendered card can show: its QR codes scan, and a system font gives it Chinese, Japanese and Korean.
A second plan in the same folder leaves no GPX file of the first. It needs poppler-utils, zbar-tools and fonts-noto-cjk.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

STOPS = {
    "北京饭店": (-33.86785, 151.20732),
    "さくら食堂": (-33.9, 151.1),
    "서울식당": (-33.80001, 151.25),
    "مطعم": (-33.7, 151.0),
}


def run(*words: object) -> str:
    done = subprocess.run(list(map(str, words)), check=True, capture_output=True, text=True)
    assert not (str(words[0]).startswith("pdf") and done.stderr), done.stderr
    return done.stdout


def plan(folder: Path) -> None:
    run(
        sys.argv[1],
        "plan",
        folder / "orders.csv",
        "--config",
        folder / "depot.toml",
        "--iterations",
        10,
        "--out",
        folder,
    )


with tempfile.TemporaryDirectory() as scratch:
    folder = Path(scratch)
    rows = "".join(f"{name},{lat},{lon},1\n" for name, (lat, lon) in STOPS.items())
    (folder / "orders.csv").write_text(f"customer,lat,lon,demand\n{rows}", encoding="utf-8-sig")
    (folder / "fleet.csv").write_text("type,capacity\nvan,10")
    (folder / "depot.toml").write_text("[depot]\nlat = -33.85\nlon = 151.2\nopen = '06:00'\nclose = '18:00'")
    plan(folder)
    cards = folder / "cards.pdf"

    run("pdftoppm", "-r", 150, "-gray", "-singlefile", cards, folder / "page")
    links = run("zbarimg", "--quiet", "--raw", "--nodbus", folder / "page.pgm").split()
    assert sorted(links) == sorted(f"geo:{lat:.5f},{lon:.5f}?q={lat:.5f},{lon:.5f}" for lat, lon in STOPS.values()), (
        links
    )

    assert json.loads((folder / "summary.json").read_text())["warnings"] == []
    assert len(run("pdffonts", cards).splitlines()[2:]) > 2, "no font beside the two built in"
    text = run("pdftotext", cards, "-")
    assert all(name in text for name in STOPS), text

    (folder / "gpx/mine.gpx").write_text("<gpx/>")
    (folder / "fleet.csv").write_text("type,capacity\nlorry,10")
    plan(folder)
    assert sorted(path.name for path in folder.glob("gpx/*")) == ["lorry-1.gpx", "mine.gpx"]
print("each stop's code scans, and each name has a font")
