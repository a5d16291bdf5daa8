"""Fails if the source files of a Rust crate import each other in a circle: import_cycles.py SRC...

An import counts toward the file that defines the item, whatever re-exports lie between. Test code is left out.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TypeAlias

Module: TypeAlias = tuple[str, ...]

USE = re.compile(r"^\s*(?:pub(?:\([^)]*\))? )?use ([^;]+);", re.MULTILINE)
INLINE_PATH = re.compile(r"\b(?:crate|super)(?:::\w+)+")
# A comment, or a visibility such as `pub(in crate::write)`, which names a module without importing it.
NO_IMPORT = re.compile(r"//.*|(?<=pub)\(in [\w:]+\)")
TEST_MODULE = re.compile(r"#\[cfg\(test\)\]\nmod \w+ \{.*", re.DOTALL)
TEST_ONLY = re.compile(r"#\[cfg\(test\)\]\s[^;]*;")


def paths_in(tree: str) -> Iterator[list[str]]:
    """The paths of one `use` tree, such as `a::{b, c::d}`."""
    head, brace, rest = tree.strip().partition("{")
    prefix = [part.strip() for part in head.split("::") if part.strip()]
    if not brace:
        yield prefix
        return
    depth, branch = 0, ""
    for letter in rest[:-1] + ",":
        if letter == "," and depth == 0:
            yield from (prefix + path for path in paths_in(branch) if path)
            branch = ""
        else:
            depth, branch = depth + (letter == "{") - (letter == "}"), branch + letter


class Crate:
    def __init__(self, source: Path) -> None:
        self.texts: dict[Module, str] = {}
        for file in source.rglob("*.rs"):
            module = tuple(
                part for part in file.relative_to(source).with_suffix("").parts if part not in ("mod", "lib")
            )
            if "tests" not in module:
                self.texts[module] = TEST_ONLY.sub("", TEST_MODULE.sub("", NO_IMPORT.sub("", file.read_text())))
        self.imports = {
            module: [path for tree in USE.findall(text) for path in paths_in(tree)]
            for module, text in self.texts.items()
        }

    def home(self, module: Module, path: list[str]) -> Module | None:
        """The file that defines what `path` names in `module`; none for another crate's item."""
        for place, step in enumerate(path):
            step = step.split(" as ")[0]
            brought = [known for known in self.imports.get(module, []) if known[-1].split(" as ")[-1] == step]
            if step in ("crate", "super", "self"):
                module = {"crate": (), "super": module[:-1], "self": module}[step]
            elif (*module, step) in self.texts and not (brought and place == len(path) - 1):
                module = (*module, step)
            elif brought and brought[0] != path:
                return self.home(module, brought[0] + path[place + 1 :])
            else:
                return module if place else None
        return module

    def needs(self, module: Module) -> set[Module]:
        text = USE.sub("", self.texts[module])
        children = [other[-1] for other in self.texts if other and other[:-1] == module]
        paths = [found.split("::") for found in INLINE_PATH.findall(text)]
        paths += [[child, name] for child in children for name in re.findall(rf"\b{child}::(\w+)", text)]
        paths += self.imports[module]
        return {home for path in paths if (home := self.home(module, path)) is not None and home != module}


def main(sources: list[str]) -> int:
    faults = 0
    for source in sources:
        crate = Crate(Path(source))
        try:
            graphlib.TopologicalSorter({module: crate.needs(module) for module in crate.texts}).prepare()
        except graphlib.CycleError as error:
            faults += 1
            print(f"{source}: " + " imports ".join("::".join(module) or "lib" for module in reversed(error.args[1])))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]) if sys.argv[1:] else __doc__)
