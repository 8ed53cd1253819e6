"""Prints the copyright notices and licences of all that is built into drayman, each text once."""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

LICENCE_FILE = re.compile(r"licen[sc]e|copying|copyright|notice|unlicense", re.IGNORECASE)
RULE = "=" * 100


def run(*words: str) -> str:
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def linked_crates() -> list[Any]:
    tree = run("cargo", "tree", "--locked", "--edges", "normal,no-proc-macro", "--prefix", "none", "--format", "{p}")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    host = re.findall(r"host: (\S+)", run("rustc", "-vV"))[0]
    metadata = json.loads(run("cargo", "metadata", "--locked", "--format-version", "1", "--filter-platform", host))
    return [
        crate for crate in metadata["packages"] if crate["source"] and (crate["name"], f"v{crate['version']}") in linked
    ]


def licence_files(folder: Path) -> list[Path]:
    """At any depth, as a crate may hold a font or C code under terms of its own."""
    named = (path for path in folder.rglob("*") if LICENCE_FILE.search(str(path.relative_to(folder))))
    return sorted(path for path in named if path.is_file() and path.suffix not in {".rs", ".py", ".yml", ".toml"})


def main() -> None:
    holders: dict[str, list[str]] = defaultdict(list)
    print("drayman contains the following. A crate without a licence file has only its licence named.\n")
    print("The Rust standard library: MIT OR Apache-2.0, by The Rust Project Developers")
    for crate in linked_crates():
        name, folder = f"{crate['name']} {crate['version']}", Path(crate["manifest_path"]).parent
        files = licence_files(folder)
        if not files and not crate["license"]:
            sys.exit(f"{name} states no licence")
        authors = f", by {', '.join(crate['authors'])}" if crate["authors"] else ""
        print(f"{name}: {crate['license'] or 'see its file'}{authors}")
        for path in files:
            holders[path.read_text(errors="replace").strip()].append(f"{name}, {path.relative_to(folder)}")
    for text, names in holders.items():
        print("", RULE, *names, RULE, "", text, sep="\n")


if __name__ == "__main__":
    main()
