"""Measuring one model: equal and interleaved runs of every way, with their answers checked."""
import math
import shlex
import shutil
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

from . import boxes, checks, ours, peers
from .process import Outcome
from .suite import Model, Refusal, Suite, Way

WORST_FIRST = "failed", "time-out", "unsolved", "solved"
COMMANDS = "solve", "sample", "volume", "ranges", "components", "why", "relax"


def words_of(way: Way, model: Model, path: Path, turn: int) -> list[str]:
    text = f"{model.options} {'' if way.peer else way.options}"
    words = shlex.split(text.replace("{round}", str(turn)))
    command = next((word for word in words if word in COMMANDS), "solve")
    return [command, str(path), *(word for word in words if word != command)]


def run(suite: Suite, way: Way, model: Model, path: Path, turn: int, is_checked: bool) -> Outcome:
    words = words_of(way, model, path, turn)
    needs_boxes = is_checked and model.check in checks.NEED_BOXES
    if way.peer:
        outcome = peers.run(way, path, words, model.limit, needs_boxes)
    else:
        outcome = ours.run(way, model, words, suite.clock)
        if needs_boxes and outcome.status in ("solved", "unsolved"):
            again = ours.run_once(way, model, words, True)
            outcome.boxes, outcome.figures = again.boxes, again.figures | outcome.figures
            outcome.summary = again.summary | outcome.summary
            outcome.status = outcome.status if again.boxes else "failed"
        if way.counted and is_checked and outcome.status == "solved" and shutil.which("valgrind"):
            outcome.figures["instructions"] = ours.instructions(way, words)
    if outcome.status == "failed":
        print(f"{model.name}, {way.name} failed: {outcome.summary.get('error')}", file=sys.stderr)
    if outcome.boxes:
        outcome.figures["boxes"] = int((outcome.boxes.kinds < boxes.PENDING).sum())
        outcome.figures["proved"] = int((outcome.boxes.kinds < boxes.UNDECIDED).sum())
        if model.check == "paving":
            outcome.figures["inner_share"] = boxes.inner_share(outcome.boxes)
        elif model.check != "roots" and "spread" not in outcome.figures:
            outcome.figures["spread"] = boxes.spread(outcome.boxes)
    return outcome


def complaints(ways: list[Way], model: Model, path: Path, outcomes: dict[str, Outcome]) -> set[str]:
    """Each way of Boxwood is held against each peer, or else against its first way."""
    own = [way for way in ways if not way.peer]
    judges = [way for way in ways if way.peer and outcomes[way.name].status == "solved"] or own[:1]
    found = set()
    for way in own:
        outcome = outcomes[way.name]
        found |= {f"{way.name}: {text}" for text in checks.alone(model, path, outcome)}
        found |= {f"{way.name} and {judge.name}: {text}" for judge in judges if judge is not way
                  for text in checks.together(model, outcome, outcomes[judge.name],
                                              bool(judge.peer))}
    return found


def rounded(x: float) -> float:
    return int(x) if x == int(x) else float(f"{x:.5g}")


def record_of(suite: Suite, runs: list[Outcome]) -> dict[str, Any]:
    record: dict[str, Any] = {"status": min((r.status for r in runs), key=WORST_FIRST.index),
                              "seconds": [rounded(r.seconds) for r in runs]}
    for key in runs[0].figures:
        values = [r.figures[key] for r in runs if math.isfinite(r.figures.get(key, math.nan))]
        if values:
            record[key] = rounded(statistics.mean(values) if suite.average == "mean"
                                  else statistics.median(values))
    return record


def measure(suite: Suite, model: Model) -> dict[str, Any]:
    if model.check not in checks.CHECKS:
        raise Refusal(f"there is no check '{model.check}'; choose from "
                      + ", ".join(checks.CHECKS[1:]))
    rounds: list[dict[str, Outcome]] = []
    wrong: set[str] = set()
    with tempfile.TemporaryDirectory() as folder:
        for turn in range(1, suite.rounds + 1):
            if is_new := turn == 1 or "{round}" in model.make:
                path = model.written(Path(folder), turn)
            order = suite.ways if turn % 2 else suite.ways[::-1]
            rounds.append({way.name: run(suite, way, model, path, turn, is_new) for way in order})
            wrong |= complaints(suite.ways, model, path, rounds[-1])
            if max(outcome.seconds for outcome in rounds[0].values()) >= suite.repeat_below:
                break
    about = {"set": model.split, "part": model.part, "notes": model.notes, "wrong": sorted(wrong)}
    return {"options": " ".join(model.options.split()), "limit": model.limit,
            **{key: value for key, value in about.items() if value},
            "ways": {way.name: record_of(suite, [outcomes[way.name] for outcomes in rounds])
                     for way in suite.ways}}
