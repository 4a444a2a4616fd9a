"""Reading a suite: which models to solve, in which ways."""
import hashlib
import os
import re
import shlex
import subprocess
import tomllib
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
SUITES = ROOT / "bench/suites"


class Refusal(Exception):
    """Bad input, with the message for the user."""


@dataclass(frozen=True)
class Model:
    name: str
    home: Path  # the suite's folder, where its paths start
    file: str = ""
    make: str = ""
    options: str = ""
    check: str = ""
    limit: float = 60
    split: str = ""  # the name of the public set that it is from
    known: Any = None
    notes: dict[str, Any] = field(default_factory=dict)

    @property
    def part(self) -> str:
        return part_of(self.name) if self.split else ""

    def written(self, folder: Path, turn: int) -> Path:
        if not self.make:
            return self.home / self.file
        words = shlex.split(self.make.replace("{round}", str(turn)))
        made = subprocess.run(words, cwd=self.home, stdout=subprocess.PIPE)
        if made.returncode:
            raise Refusal(f"{self.name}: '{self.make}' failed")
        (folder / "model.mbx").write_bytes(made.stdout)
        return folder / "model.mbx"


@dataclass(frozen=True)
class Way:
    name: str
    options: str = ""
    peer: str = ""
    apart: bool = False
    counted: bool = False
    copies: int = 1
    program: str = ""  # another build of Boxwood


@dataclass
class Suite:
    name: str
    models: list[Model]
    ways: list[Way]
    tables: list[dict[str, Any]] = field(default_factory=list)
    rounds: int = 3
    repeat_below: float = float("inf")
    average: str = "median"
    clock: str = "process"


def part_of(name: str) -> str:
    """The same for a whole family: Katsura-14 and Katsurabis-14, or ex7_2_1 and ex7_3_6."""
    family = re.findall(r"^ex\d+(?=_)|^[a-z]{0,5}", name.lower())[0]
    return "report" if hashlib.sha256(family.encode()).digest()[0] % 2 else "tune"


def real_models() -> Path:
    return Path(os.environ.get("REAL_MODELS", ROOT.parent / "shared")).resolve()


def models_of(name: str, entry: dict[str, Any], home: Path) -> list[Model]:
    """One, or one for each file that matches. None if they are in a REAL_MODELS that is absent."""
    if "$REAL_MODELS" in str(entry) and not real_models().is_dir():
        return []
    entry = {key: value.replace("{name}", name) if isinstance(value, str) else value
             for key, value in entry.items()}
    model = Model(name, home, **entry)
    model = replace(model, file=model.file.replace("$REAL_MODELS", str(real_models())),
                    make=model.make.replace("$REAL_MODELS", shlex.quote(str(real_models()))))
    if model.make:
        return [model]
    path = home / model.file
    found = sorted(filter(Path.is_file, path.parent.glob(path.name)))
    if not found:
        raise Refusal(f"{name}: there is no file {path}")
    return [replace(model, name=p.stem if "*" in path.name else name, file=str(p)) for p in found]


def ways_of(name: str, entry: dict[str, Any], isas: list[str]) -> list[Way]:
    """One, or one for each instruction set or number of threads, named as in "hc4@avx2"."""
    way, cores = Way(name, **entry), len(os.sched_getaffinity(0))
    if "{isa}" in way.options:
        return [replace(way, name=f"{name}@{isa}", options=way.options.replace("{isa}", isa))
                for isa in isas]
    if "{threads}" in way.options or way.apart:
        counts = sorted({max(cores, 2), *(2**k for k in range(1, cores.bit_length()))})
        return [replace(way, name=f"{name}@{n} threads", copies=n if way.apart else 1,
                        options=way.options.replace("{threads}", str(n))) for n in counts]
    return [way]


def read(name: str) -> tuple[Path, dict[str, Any]]:
    path = Path(name) if name.endswith(".toml") else SUITES / f"{name}.toml"
    if not path.is_file():
        ours = ", ".join(sorted(p.stem for p in SUITES.glob("*.toml")))
        raise Refusal(f"there is no suite '{name}'; give a .toml file, or one of: {ours}")
    try:
        return path.resolve(), tomllib.loads(path.read_text())
    except tomllib.TOMLDecodeError as error:
        raise Refusal(f"{path}: {error}") from None


def load(name: str, isas: list[str]) -> Suite:
    path, data = read(name)
    every, models, ways = data.pop("every", {}), [], []
    try:
        for key, entry in data.pop("models", {}).items():
            entry = entry if isinstance(entry, dict) else {"options": entry}
            inherited = {k: v for k, v in every.items()
                         if k not in ("file", "make") or not {"file", "make"} & entry.keys()}
            options = f"{every.get('options', '')} {entry.get('options', '')}"
            for each in entry.pop("names", [key]):
                models += models_of(each, inherited | entry | {"options": options}, path.parent)
        for key, entry in data.pop("ways", {"Boxwood": ""}).items():
            ways += ways_of(key, entry if isinstance(entry, dict) else {"options": entry}, isas)
        return Suite(path.stem, models, ways, **data)
    except TypeError as error:
        raise Refusal(f"{name}: " + re.sub(r".*keyword argument", "no such key:", str(error)))
