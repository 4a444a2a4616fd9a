"""Why a model has no solution, and what to give up for one."""
from __future__ import annotations

import ctypes
from dataclasses import dataclass
from typing import Any, Callable, Iterable, NamedTuple

from ._arguments import Option, Source, load, make_options, variable_names
from ._library import Handle, call, decode, encode, library
from ._waiting import run_stoppably
from .errors import InputError, Interrupted
from .expressions import Condition, Node, as_condition
from .model import Model
from .results import describe_box


class Cause(NamedTuple):
    """A constraint, as the model's text has it."""

    name: str
    line: int
    text: str


class Bound(NamedTuple):
    """One end of a declared domain."""

    variable: str
    is_upper: bool
    value: float


@dataclass(frozen=True, repr=False)
class Answer:
    """Of `why` or `relax`. The causes are a conflict if it is infeasible, and otherwise what
    `relax` dropped. `is_minimal` says that the conflict, or the cost, is proved to be so."""

    status: str
    causes: tuple[Cause, ...]
    bounds: tuple[Bound, ...]
    is_minimal: bool
    cost: float
    solution: dict[str, tuple[float, float]] | None
    nodes: int
    seconds: float

    @property
    def conflict(self) -> list[str]:
        """The names of constraints that together have no solution."""
        return [cause.name for cause in self.causes if self.status == "infeasible"]

    @property
    def dropped(self) -> list[str]:
        """The names of the soft constraints that the solution does without."""
        return [cause.name for cause in self.causes if self.status == "feasible"]

    def __repr__(self) -> str:
        lines = [self.status]
        if self.conflict:
            lines[0] += f": {'a minimal' if self.is_minimal else 'a'} conflict"
        elif self.dropped:
            lines[0] += f" without these, at {'the least' if self.is_minimal else 'a'} cost of "
            lines[0] += f"{self.cost:.15g}"
        for name, _, text in self.causes if self.status != "unknown" else ():
            lines.append(f"{name}: {' '.join(text[:200].split())}{' ...' * (len(text) > 200)}")
        if self.bounds:
            lines.append("domains: " + ", ".join(f"{name} {'<=' if is_upper else '>='} {value:.15g}"
                                                 for name, is_upper, value in self.bounds))
        if self.solution:
            lines.append(f"a solution: {describe_box(self.solution, self.solution.values())}")
        return "\n  ".join(lines)


def _read_cause(model: int, cause: Any) -> Cause:
    length = ctypes.c_size_t()
    text = library.bw_model_constraint_text(model, cause.constraint, length)
    return Cause(decode(cause.name), cause.line, decode(ctypes.string_at(text, length.value)))


def _ask(loaded: Handle, options: dict[str, Option], question: Callable[..., Any],
         *arguments: object) -> Answer:
    session = Handle(call(library.bw_session_new, loaded, make_options(options)),
                     library.bw_session_free, needs=loaded)

    def work() -> Answer:
        found = call(question, session, *arguments).contents
        model = library.bw_session_model(session)
        names = variable_names(model)
        return Answer(
            decode(library.bw_feasibility_name(found.status)),
            tuple(_read_cause(model, found.causes[i]) for i in range(found.cause_count)),
            tuple(Bound(names[bound.variable], bound.is_upper, bound.value)
                  for bound in found.bounds[:found.bound_count]),
            found.is_minimal, found.cost,
            {name: (found.box[1 + 2 * i], found.box[2 + 2 * i])
             for i, name in enumerate(names)} if found.box else None,
            found.nodes, found.seconds)

    answer, was_interrupted = run_stoppably(work, lambda: library.bw_session_stop(session),
                                            session.close)
    if was_interrupted:
        raise Interrupted(answer)
    return answer


def _write_facts(model: Source, facts: list[str | Condition],
                 exact_doubles: bool | None) -> str | None:
    conditions = [as_condition(fact) for fact in facts if not isinstance(fact, str)]
    owner = model if isinstance(model, Model) else Model()
    writer = owner._writer(conditions, exact_doubles, "assumed_")
    if writer.functions:
        raise InputError("this quantified condition is too large to assume; add it to the model")
    texts = [fact if isinstance(fact, str) else writer.write(fact) for fact in facts]
    ended = [text + "\n" * ("//" in text) for text in texts]  # or a comment would hide the ";"
    return "\n".join([*writer.definitions, ";\n".join(ended)]) if facts else None


def why(model: Source, *, assume: str | Condition | Iterable[str | Condition] = (),
        unfold: bool = False, format: str | None = None, exact_doubles: bool | None = None,
        **options: Option) -> Answer:
    """Finds constraints that clash, given the facts assumed; or else a solution."""
    facts: list[str | Condition] = (
        [assume] if isinstance(assume, (str, Node)) else list(assume))
    return _ask(load(model, format, exact_doubles, bool(facts)), options, library.bw_session_why,
                encode(_write_facts(model, facts, exact_doubles)), unfold)


def relax(model: Source, *, unfold: bool = False, format: str | None = None,
          exact_doubles: bool | None = None, **options: Option) -> Answer:
    """Finds the cheapest soft constraints to drop so that a solution exists.

    With `unfold`, each pass of a loop may be dropped by itself."""
    question = library.bw_session_relax_unfolded if unfold else library.bw_session_relax
    return _ask(load(model, format, exact_doubles), options, question)
