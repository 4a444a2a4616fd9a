#!/usr/bin/env python3
"""Prints a model: generate.py FAMILY ARGUMENT..., as in: generate.py sphere 30"""
import sys
from collections.abc import Callable

from models import cnf, conflicts, families

FAMILIES: list[Callable[..., str]] = [
    families.sphere, families.ball, families.sliced, families.arm, families.discs, families.water,
    cnf.clauses, conflicts.planted, conflicts.large, conflicts.pigeons]

if __name__ == "__main__":
    by_name = {family.__name__: family for family in FAMILIES}
    if len(sys.argv) < 3 or sys.argv[1] not in by_name:
        sys.exit(f"{__doc__}\nThe families are {', '.join(by_name)}.")
    print(by_name[sys.argv[1]](*(int(w) if w.isdigit() else w for w in sys.argv[2:])), end="")
