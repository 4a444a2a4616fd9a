"""A suite's results as Markdown."""
import re
import statistics
from collections.abc import Sequence

from .results import Json, noise, seconds

FIELD = re.compile(r"\{([^{}:]+)(?::([^{}]+))?\}")


def markdown(head: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def number(x: float) -> str:
    return f"{x:,.0f}" if abs(x) >= 999.5 else f"{x:.3g}"


def record_of(result: Json, model: Json, names: str, variant: str) -> Json | None:
    """Of a way; or of the quickest of several, with | between, that solved the model."""
    records: list[Json] = [model["ways"][key] for name in names.split("|")
                           for key in (f"{name}@{variant}", name) if key in model["ways"]]
    records.sort(key=lambda record: (record["status"] != "solved", seconds(result, record)))
    return records[0] if records else None


def value_of(result: Json, record: Json, figure: str) -> float | None:
    time = seconds(result, record)
    value: float | None = (record | {"s": time, "ms": 1e3 * time, "spent": time}).get(figure)
    return value


def time_of(result: Json, record: Json) -> str:
    """In seconds, with its noise; or why there is none."""
    if record["status"] != "solved":
        return str(record["status"])
    has_noise = len(record["seconds"]) > 1 and result["average"] == "median"
    return number(seconds(result, record)) + f" ±{noise(record):.0%}" * has_noise


def field_of(result: Json, model: Json, variant: str, text: str,
             style: str | None) -> tuple[str, float | None]:
    """As it is shown, and the value of a ratio that may count in a mean."""
    if "." not in text:
        words = model["options"].split()
        return str((dict(zip(words, words[1:])) | model.get("notes", {})).get(text, "-")), None
    names, figure = text.rsplit(".", 1)
    records = [record_of(result, model, name, variant) for name in names.split("/")]
    states = [record["status"] for record in records if record]
    values = [value_of(result, record, figure) for record in records if record]
    if len(values) < len(records):
        return "-", None
    if figure == "time" and records[0]:
        return time_of(result, records[0]), None
    is_solved = set(states) == {"solved"}
    if len(values) == 1 and not is_solved and (figure in ("s", "ms") or states == ["failed"]):
        return states[0], None
    first, last = values[0], values[-1]
    if first is None or last is None:
        return "-", None
    if len(values) == 1:
        return (format(first, style) if style else number(first)) + "*" * (not is_solved), None
    if model.get("wrong") or not last or "failed" in states or "solved" not in states:
        return "-", None
    shown = format(first / last, style) if style else f"{number(first / last)}x"
    if is_solved:
        return shown, first / last
    return ("over " if states[1] == "solved" else "under ") + shown, None


def mean_of(ratios: list[float], count: int, style: str | None) -> str:
    if not ratios:
        return ""
    mean = statistics.geometric_mean(ratios)
    return ((format(mean, style) if style else f"{number(mean)}x")
            + f" (of {len(ratios)})" * (len(ratios) < count))


def table_of(result: Json, table: Json, variant: str) -> str:
    models = {name: model for name, model in result["models"].items()
              if re.search(table.get("only", ""), name)}
    rows = [[name + " **(answers differ)**" * ("wrong" in model),
             *(FIELD.sub(lambda m: field_of(result, model, variant, m[1], m[2])[0], cell)
               for cell in table["columns"].values())] for name, model in models.items()]
    means = []
    for cell in table["columns"].values():
        whole = FIELD.fullmatch(cell)
        found = [field_of(result, model, variant, whole[1], None)[1]
                 for model in models.values() if whole]
        means.append(mean_of(list(filter(None, found)), len(models), whole[2] if whole else None))
    if table.get("mean") and any(means):
        rows.append(["geometric mean", *means])
    return markdown([variant or table.get("rows", "model"), *table["columns"]], rows) * bool(models)


def variants(result: Json) -> list[str]:
    names = (name for model in result["models"].values() for name in model["ways"])
    return list(dict.fromkeys(name.partition("@")[2] for name in names if "@" in name)) or [""]


def plain_table(result: Json) -> Json:
    """For a suite that describes none: each way's time, and its ratio to the first."""
    names = list(dict.fromkeys(name.partition("@")[0] for model in result["models"].values()
                               for name in model["ways"]))
    columns = {f"{name} s": f"{{{name}.time}}" for name in names}
    return {"columns": columns | {f"{name} / {names[0]}": f"{{{name}/{names[0]}.s}}"
                                  for name in names[1:]}, "mean": True}


def caption(result: Json) -> str:
    machine = result["machine"]
    noises = [noise(record) for model in result["models"].values()
              for record in model["ways"].values() if record["seconds"][1:]]
    text = (f"Measured on {machine['cores']} cores of {machine['processor']} with "
            f"{machine['isas'][0]}, at commit {result['commit']}")
    text += f", with `{result['options']}`" * bool(result["options"]) + "."
    if noises and result["average"] == "median":
        text += (f" Times are medians of up to {result['rounds']} runs, which typically lie "
                 f"within {statistics.median(noises):.0%}.")
    wrong = [f"- {name}, {complaint}\n" for name, model in result["models"].items()
             for complaint in model.get("wrong", [])]
    title = "\nAnswers that differ, and give no ratio:\n\n" * bool(wrong)
    return f"{text}\n{title}{''.join(wrong)}"
