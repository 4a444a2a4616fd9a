"""Other people's large models: power grids, mechanisms and molecules.

They are not part of the project. REAL_MODELS names a folder with public/pglib, public/cuik,
models/iiwa.mbx and models/grid9.mbx, and the converters tools/matpower-model and tools/make-model.
"""
import json
import os
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from runs import ROOT, command

FOLDER = Path(os.environ.get("REAL_MODELS", ROOT.parent / "shared"))


class Job(NamedTuple):
    name: str
    text: str
    options: list[object]


def made(folder: Path, tool: str, *words: object) -> str:
    return subprocess.run([str(folder / "tools" / tool), *map(str, words)], text=True, check=True,
                          stdout=subprocess.PIPE).stdout


def jobs(folder: Path) -> Iterator[Job]:
    for path in sorted(folder.glob("public/pglib/*.m"), key=lambda path: path.stat().st_size):
        yield Job(path.stem, made(folder, "matpower-model", path), [])
    for path in *sorted(folder.glob("public/cuik/*.mbx")), folder / "models/iiwa.mbx":
        yield Job(path.stem, path.read_text(), ["--tolerance", 1e-5])
    for atoms in 12, 40, 100:
        yield Job(f"molecule {atoms}", made(folder, "make-model", "molecule", atoms), [])


def verified(run: Path) -> int:
    """How many boxes were proved again; 0 if any failed."""
    result = json.loads(subprocess.run(command("verify", run), stdout=subprocess.PIPE).stdout)
    return int(result["inner"] + result["certified"]) if result["verified"] else 0
