"""Two results of one suite, side by side."""
from .results import Json, seconds
from .tables import markdown, mean_of, number, time_of

FEWEST_RUNS = 3


def verdict(old: Json, new: Json) -> str:
    """A change counts only if every run on one side beats every run on the other."""
    was_solved, is_solved = old["status"] == "solved", new["status"] == "solved"
    if not (was_solved and is_solved):
        return "lost" if was_solved else "gained" if is_solved else ""
    if min(len(old["seconds"]), len(new["seconds"])) < FEWEST_RUNS:
        return "too few runs"
    if max(new["seconds"]) < min(old["seconds"]):
        return "faster"
    return "slower" if min(new["seconds"]) > max(old["seconds"]) else "within noise"


def compare(before: Json, after: Json) -> str:
    rows: list[list[object]] = []
    gains: dict[str, list[float]] = {}
    for name, model in after["models"].items():
        earlier = before["models"].get(name, {"ways": {}})
        for way in (way for way in model["ways"] if way in earlier["ways"]):
            old, new = earlier["ways"][way], model["ways"][way]
            doubt = ("answers differ" if "wrong" in model or "wrong" in earlier
                     else "other options" * (model["options"] != earlier["options"]))
            gain = ""
            if not doubt and old["status"] == new["status"] == "solved":
                gains.setdefault(way, []).append(seconds(before, old) / seconds(after, new))
                gain = f"{gains[way][-1]:.2f}x"
            nodes = dict.fromkeys(number(record.get("nodes", 0)) for record in (old, new))
            rows.append([name, way, time_of(before, old), time_of(after, new), gain,
                         " to ".join(nodes), doubt or verdict(old, new)])
    rows += [["geometric mean", way, "", "", mean_of(ratios, len(after["models"]), None), "", ""]
             for way, ratios in gains.items()]
    return (markdown(["model", "way", "before s", "after s", "speed-up", "nodes", ""], rows)
            + ("" if before["machine"] == after["machine"] else "\nThe machines differ.\n"))
