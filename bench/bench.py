#!/usr/bin/python3
"""Measures Boxwood and its peers on suites of models. See docs/benchmarks.md."""
import argparse
import os
import re
import sys
from dataclasses import replace
from pathlib import Path

from harness import ours, pages, peers, results, suite
from harness.compare import compare
from harness.measure import measure
from harness.results import Json
from harness.suite import ROOT, Refusal, Suite
from harness.tables import plain_table, time_of

BEFORE = "before: "


def chosen(name: str, asked: argparse.Namespace, isas: list[str]) -> Suite:
    if asked.isa and asked.isa not in isas:
        raise Refusal(f"this machine has only {', '.join(isas)}")
    s = suite.load(name, [asked.isa] if asked.isa else isas)
    s.rounds = asked.rounds or s.rounds
    s.models = [replace(model, limit=asked.limit or model.limit) for model in s.models
                if re.search(asked.only, model.name) and asked.part in (None, model.part)]
    s.ways = [way for way in s.ways if re.search(asked.ways, way.name)
              and not (way.peer and (asked.alone or asked.against))]
    for way in [way for way in s.ways if way.peer and not peers.program_of(way)]:
        print(f"{s.name}: {way.name} is left out, since {way.peer} is not set", file=sys.stderr)
        s.ways.remove(way)
    if not s.models or not s.ways:
        absent = "" if suite.real_models().is_dir() else "; REAL_MODELS names no folder"
        raise Refusal(f"{s.name}: nothing is left to run{absent}")
    before = [replace(way, name=BEFORE + way.name, program=os.path.abspath(asked.against))
              for way in s.ways if asked.against]
    s.ways = [*before, *(way if way.peer else replace(way, options=f"{way.options} {asked.options}")
                         for way in s.ways)]
    return s


def side(result: Json, is_before: bool) -> Json:
    """One build's half of a run with --against."""
    return result | {"models": {
        name: model | {"ways": {way.removeprefix(BEFORE): record
                                for way, record in model["ways"].items()
                                if way.startswith(BEFORE) == is_before}}
        for name, model in result["models"].items()}}


def run(asked: argparse.Namespace) -> bool:
    isas, found = ours.instruction_sets(), {}
    for s in [chosen(name, asked, isas) for name in asked.suites]:
        result: Json = {"machine": results.machine(isas), "commit": results.commit(),
                        "options": asked.options, "rounds": s.rounds, "average": s.average,
                        "models": {}}
        for model in s.models:
            record = result["models"][model.name] = measure(s, model)
            cells = [f"{way} {time_of(result, own)}" for way, own in record["ways"].items()]
            print(f"{model.name}:", "; ".join(cells + record.get("wrong", [])), file=sys.stderr)
            found[s.name] = side(result, False)
            results.write(asked.output, found)
        print(f"\n## {s.name}\n\n" + (compare(side(result, True), found[s.name]) if asked.against
                                      else pages.report(result, s.tables)), flush=True)
    print(f"The results are in {asked.output}", file=sys.stderr)
    return not any("wrong" in model for result in found.values()
                   for model in result["models"].values())


def show(asked: argparse.Namespace) -> None:
    for name, result in results.read(asked.results).items():
        tables = [plain_table(result)] if asked.plain else pages.tables_of(name)
        print(f"## {name}\n\n{pages.report(result, tables)}")


def differences(asked: argparse.Namespace) -> None:
    before, after = results.read(asked.before), results.read(asked.after)
    if not before.keys() & after.keys():
        raise Refusal("the two files have no suite in common")
    for name in sorted(before.keys() & after.keys()):
        print(f"## {name}: {before[name]['commit']} to {after[name]['commit']}\n\n"
              + compare(before[name], after[name]))


def publish(asked: argparse.Namespace) -> None:
    kept = results.read(asked.into) if asked.into.exists() else {}
    for path in asked.results:
        for name, result in results.read(path).items():
            results.merge(kept, name, result, asked.replace)
    results.write(asked.into, kept)
    pages.rewrite(asked.page, kept)


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError
    return int(text)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    p = commands.add_parser("run", help="measure suites")
    p.add_argument("suites", nargs="+", help="names in bench/suites, or .toml files")
    p.add_argument("-o", "--output", type=Path, default=ROOT / "build/results.json")
    p.add_argument("--only", default="", metavar="REGEX", help="the models whose names match")
    p.add_argument("--ways", default="", metavar="REGEX", help="the ways whose names match")
    p.add_argument("--part", choices=["tune", "report"], help="of a public set")
    p.add_argument("--isa", help="of a suite that tries each instruction set, only this one")
    p.add_argument("--alone", action="store_true", help="leave out the peers")
    p.add_argument("--against", metavar="PROGRAM", help="take turns with another build instead")
    p.add_argument("--options", default="", help="more for Boxwood, as in --options='--batch 8'")
    p.add_argument("--rounds", type=positive, help="runs of each way")
    p.add_argument("--limit", type=float, help="seconds for each run")
    p.set_defaults(action=run)
    p = commands.add_parser("show", help="print the tables of a file of results")
    p.add_argument("results", type=Path)
    p.add_argument("--plain", action="store_true", help="every model's times, with their noise")
    p.set_defaults(action=show)
    p = commands.add_parser("compare", help="set two files of results side by side")
    p.add_argument("before", type=Path)
    p.add_argument("after", type=Path)
    p.set_defaults(action=differences)
    p = commands.add_parser("publish", help="merge results, and rewrite the manual's tables")
    p.add_argument("results", nargs="*", type=Path)
    p.add_argument("--into", type=Path, default=ROOT / "bench/results.json")
    p.add_argument("--page", type=Path, default=ROOT / "docs/performance.md")
    p.add_argument("--replace", action="store_true", help="even if that drops models or peers")
    p.set_defaults(action=publish)
    return parser.parse_args()


if __name__ == "__main__":
    try:
        given = arguments()
        sys.exit(given.action(given) is False)
    except (Refusal, OSError, re.error) as error:
        print(f"bench.py: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
