"""Files of results: by suite, where it was measured and a record for each model."""
import json
import os
import platform
import re
import statistics
import subprocess
from pathlib import Path
from typing import Any

from .suite import ROOT, Refusal

Json = dict[str, Any]


def machine(isas: list[str]) -> Json:
    names = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return {"processor": names[0] if names else platform.machine(),
            "cores": len(os.sched_getaffinity(0)), "isas": isas}


def commit() -> str:
    """With a + if a source has changed since."""
    def git(*words: str) -> str:
        try:
            return subprocess.run(["git", *words], cwd=ROOT, capture_output=True, text=True).stdout
        except OSError:
            return ""
    changed = git("status", "--porcelain", "--", "*.[ch]", "Makefile")
    return git("rev-parse", "--short", "HEAD").strip() + "+" * bool(changed) or "unknown"


def seconds(result: Json, record: Json) -> float:
    times: list[float] = record["seconds"]
    return statistics.mean(times) if result["average"] == "mean" else statistics.median(times)


def noise(record: Json) -> float:
    """Half the range of the times, over their median."""
    times: list[float] = record["seconds"]
    return (max(times) - min(times)) / 2 / statistics.median(times)


def read(path: Path) -> Json:
    try:
        results: Json = json.loads(path.read_text())
        if all({"machine", "commit", "models"} <= result.keys() for result in results.values()):
            return results
    except (ValueError, AttributeError):
        pass
    raise Refusal(f"{path} is not a file of results")


def write(path: Path, results: Json) -> None:
    """A line for each model, so that a change reads well."""
    def block(result: Json) -> str:
        about = json.dumps({key: value for key, value in result.items() if key != "models"})
        lines = (f"  {json.dumps(name)}: {json.dumps(model, separators=(',', ':'))}"
                 for name, model in result["models"].items())
        return about[:-1] + ', "models": {\n' + ",\n".join(lines) + "}}"
    blocks = (f"{json.dumps(name)}: {block(results[name])}" for name in sorted(results))
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(path.name + ".partial")
    partial.write_text("{\n" + ",\n".join(blocks) + "\n}\n")
    partial.replace(path)


def merge(results: Json, name: str, new: Json, replaces: bool) -> None:
    """Models are added only to those measured alike, and none is dropped unasked."""
    old = new if replaces else results.get(name, new)
    if all(old[key] == new[key] for key in ("machine", "commit", "options")):
        new = new | {"models": old["models"] | new["models"]}
    for model, record in old["models"].items():
        if record["ways"].keys() - new["models"].get(model, {}).get("ways", {}).keys():
            raise Refusal(f"{name}: the new results would lose runs of {model}; measure the "
                          "whole suite with its peers, or give --replace")
    results[name] = new
