"""Whole reports: of one suite, and in the marked regions of a page."""
import re
from pathlib import Path

from . import suite
from .results import Json
from .score import profile, score
from .tables import caption, plain_table, table_of, variants

REGION = re.compile(r"(<!-- suite (\S+) -->\n).*?(<!-- end -->)", re.S)


def tables_of(name: str) -> list[Json]:
    """Of one of the project's suites."""
    is_ours = (suite.SUITES / f"{name}.toml").exists()
    return list(suite.read(name)[1].get("tables", [])) if is_ours else []


def report(result: Json, tables: list[Json]) -> str:
    parts = []
    for table in tables or [plain_table(result)]:
        parts += ([score(result, table["score"])] if "score" in table else
                  [table_of(result, table, variant) for variant in variants(result)])
    return "\n".join([*filter(None, parts), caption(result)])


def rewrite(page: Path, results: Json) -> None:
    """The region of a suite with no results stays as it is. Plots go beside the page."""
    def region(found: re.Match[str]) -> str:
        if found[2] not in results:
            return found[0]
        result, tables = results[found[2]], tables_of(found[2])
        text = report(result, tables)
        for table in (table for table in tables if "plot" in table):
            page.with_name(table["plot"]).write_text(profile(result, table["score"]))
            text += f"\n![Performance profile]({table['plot']})\n"
        return f"{found[1]}\n{text}\n{found[3]}"
    page.write_text(REGION.sub(region, page.read_text()))
