"""Checks the imports of src/: none goes up the list of layers, and no files import each other in a circle.

A name counts as imported from the file that defines it, whichever `mod.rs` passes it on. Tests are left out.
"""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2] / "src"
# As in docs/design.md, from the bottom up.
LAYERS = [
    "threads",
    "model",
    "stowage",
    "travel",
    "config",
    "intake",
    "routing",
    "metaheuristic",
    "search",
    "advisor",
    "side_jobs",
    "publish",
    "planner",
    "daemon",
    "desk",
    "cli",
]

ItemPath = tuple[str, ...]


@dataclass
class Module:
    file: Path
    # By the name that it has here, what a `use` brings in.
    names: dict[str, ItemPath] = field(default_factory=dict)
    # What the file's own code refers to. A name that it only passes on is not among them.
    needs: list[ItemPath] = field(default_factory=list)


def expand(tree: str) -> Iterator[str]:
    """`a::{b, c::{d}}` gives `a::b` and `a::c::d`."""
    innermost = re.search(r"((?:\w+::)*)\{([^{}]*)\}", tree)
    if innermost is None:
        yield from (path.strip() for path in tree.split(",") if path.strip())
        return
    paths = ",".join(innermost[1] + part.strip() for part in innermost[2].split(",") if part.strip())
    yield from expand(tree[: innermost.start()] + paths + tree[innermost.end() :])


def read(file: Path) -> Module:
    code = re.sub(r"//.*", "", re.split(r"#\[cfg\(test\)\]\nmod \w+ \{", file.read_text())[0])
    module = Module(file)
    use = re.compile(r"^\s*(pub\S* (?:\S+\) )?)?use ([^;]+);", re.MULTILINE)
    body = re.sub(r"\bmod \w+;", "", use.sub("", code))
    for is_public, tree in use.findall(code):
        for path in expand(tree):
            target, _, alias = path.removesuffix("::self").partition(" as ")
            parts = tuple(target.split("::"))
            name = alias or parts[-1]
            module.names[name] = parts
            if not is_public or re.search(rf"\b{name}\b", body):
                module.needs.append(parts)
    module.needs += [tuple(path.split("::")) for path in re.findall(r"\b[a-z_]+(?:::\w+)+", body)]
    return module


def read_all() -> dict[ItemPath, Module]:
    modules = {}
    for file in sorted(SOURCE.rglob("*.rs")):
        parts = file.relative_to(SOURCE).with_suffix("").parts
        if not {"tests", "testing", "main"} & set(parts):
            modules[tuple(part for part in parts if part not in ("mod", "lib"))] = read(file)
    return modules


def definer(modules: dict[ItemPath, Module], here: ItemPath, path: ItemPath) -> ItemPath | None:
    """The module that defines what `path` means in `here`. None for a module itself, and for another crate's item."""
    for position, part in enumerate(path):
        imported = modules[here].names.get(part)
        if part in ("crate", "super", "self"):
            here = {"crate": (), "super": here[:-1], "self": here}[part]
        elif (*here, part) in modules:
            here = (*here, part)
        elif imported is not None and imported[0] != part:
            return definer(modules, here, imported + path[position + 1 :])
        else:
            return here if position > 0 else None
    return None


def faults() -> Iterator[str]:
    modules = read_all()
    graph: dict[ItemPath, set[ItemPath]] = {}
    for path, module in modules.items():
        definers = (definer(modules, path, need) for need in module.needs)
        graph[path] = {other for other in definers if other is not None and other != path}
        for other in sorted(graph[path]):
            if path and other and LAYERS.index(other[0]) > LAYERS.index(path[0]):
                yield f"{'::'.join(path)} imports {'::'.join(other)}, from a higher layer"
    while True:
        try:
            TopologicalSorter(graph).prepare()
            return
        except CycleError as error:
            circle = error.args[1][::-1]
            yield "a circle: " + " -> ".join("::".join(path) for path in circle)
            graph[circle[0]].remove(circle[1])


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
