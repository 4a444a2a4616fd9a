"""Whether answers agree with each other, and with what is known. Each check yields complaints."""
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .boxes import CERTIFIED, UNDECIDED, count_outside, from_rows
from .process import Outcome
from .suite import Model

NEED_BOXES = "paving", "roots", "samples", "spread"
CHECKS = "", "same", *NEED_BOXES

# Ibex relaxes equations by 1e-8, and SCIP all constraints by 1e-6, which moves their optima.
PEER_TOLERANCE = 1e-4


def enclosure_of(outcome: Outcome) -> list[Any]:
    return outcome.summary.get("optimum") or outcome.summary.get("enclosure") or []


def are_apart(a: list[Any], b: list[Any], tolerance: float) -> bool:
    if len(a) != 2 or len(b) != 2:
        return False
    lo = max(-math.inf if x[0] is None else x[0] for x in (a, b))
    hi = min(math.inf if x[1] is None else x[1] for x in (a, b))
    return bool(lo - hi > tolerance * max(1, min(abs(lo), abs(hi))))


def alone(model: Model, path: Path, outcome: Outcome) -> Iterator[str]:
    if outcome.summary.get("verified", True) is not True:
        yield "verify rejects its samples"
    if isinstance(model.known, dict) and outcome.status == "solved":
        for key, value in model.known.items():
            found = outcome.summary.get(key)
            if (sorted(found) if isinstance(found, list) else found) != value:
                yield f"its {key} is {found}, and not {value}"
    if isinstance(model.known, list) and are_apart(enclosure_of(outcome), model.known, 0):
        yield f"{enclosure_of(outcome)} misses the known {model.known}"
    if outcome.boxes and model.check in ("paving", "roots"):
        points = re.findall(r"^// (?:planted|truth): (.*)", path.read_text(errors="replace"), re.M)
        rows = [[CERTIFIED, *(float(x) for x in point.split() for _ in "ab")] for point in points]
        if lost := count_outside(from_rows(rows, 1e-15), outcome.boxes):
            yield f"it lost {lost} planted solutions"


def together(model: Model, a: Outcome, b: Outcome, with_peer: bool) -> Iterator[str]:
    """Bounds on an optimum or a volume are compared even after a time-out."""
    if are_apart(enclosure_of(a), enclosure_of(b), PEER_TOLERANCE * with_peer):
        yield f"{enclosure_of(a)} and {enclosure_of(b)} are apart"
    for one, other in (a, b), (b, a):
        if one.summary.get("status") == "infeasible" and any(
                bound is not None and abs(bound) < 1e20 for bound in enclosure_of(other)[1:]):
            yield "only one of them finds no solution"
    if a.status != "solved" or b.status != "solved":
        return
    if model.check == "same" and a.summary.get("boxes") != b.summary.get("boxes"):
        yield "their boxes differ"
    if not (a.boxes and b.boxes and model.check in ("paving", "roots")):
        return
    if len(a.boxes.kinds) and len(b.boxes.kinds) and len(a.boxes.lo) != len(b.boxes.lo):
        yield "their boxes have different variables"
        return
    for whose, proved, cover in ("first", a.boxes, b.boxes), ("second", b.boxes, a.boxes):
        if lost := count_outside(proved.only(proved.kinds < UNDECIDED), cover):
            yield f"{lost} proved boxes of the {whose} lie outside the other's cover"
