"""Models, options and names, in the form that the library takes."""
from __future__ import annotations

import os
import warnings
from typing import Iterable, Mapping, Union

import numpy as np

from ._library import Handle, call, decode, encode, library
from .errors import InputError, ModelWarning, OutOfMemory
from .expressions import Expression, Number, name_of, scalars
from .model import Model

Path = Union[str, "os.PathLike[str]"]
Source = Union[Model, Path]
Names = Union[str, Expression, Iterable[Union[str, Expression]]]
Option = Union[Number, Names, None]


def parse(text: str, format: str | None = None) -> Handle:
    data = text.encode()
    address = call(library.bw_model_parse_as, b"<model>", data, len(data),
                   encode(format or "minibex"))
    return Handle(address, library.bw_model_free)


def _exact_format(source: Path, format: str | None) -> str:
    if format in ("nl", "nl-exact") or (not format and os.fsdecode(source).lower().endswith(".nl")):
        return "nl-exact"
    raise InputError("exact_doubles goes with an .nl file or a Model")


def load(source: Source, format: str | None, exact_doubles: bool | None = None,
         gets_more_constraints: bool = False, watched: str = "") -> Handle:
    """A string is a model's text if it has a semicolon or a line end, and names no file."""
    if exact_doubles and isinstance(source, (str, os.PathLike)):
        format = _exact_format(source, format)
    if isinstance(source, Model):
        model = parse(str(source) if exact_doubles is None else source._write(exact_doubles))
    elif isinstance(source, str) and {";", "\n"} & set(source) and not os.path.exists(source):
        model = parse(source, format)
    elif isinstance(source, (str, os.PathLike)):
        model = Handle(call(library.bw_model_load_as, encode(source), encode(format)),
                       library.bw_model_free)
    else:
        raise TypeError(f"a model is a path, a text or a Model, not {type(source).__name__}")
    index = 0
    while warning := library.bw_model_warning(model, index):
        if not (gets_more_constraints and library.bw_model_warns_of_unused(model, index)
                or library.bw_model_warns_of_watched(model, index, encode(watched))):
            warnings.warn(decode(warning), ModelWarning, stacklevel=3)
        index += 1
    return model


def variable_names(model: Handle | int) -> tuple[str, ...]:
    return tuple(decode(library.bw_model_variable_name(model, i))
                 for i in range(library.bw_model_variable_count(model)))


def list_names(names: Names) -> list[str]:
    if isinstance(names, str):
        return [names]
    if isinstance(names, Expression):
        return [name_of(entry) for entry in scalars(names)]
    if not isinstance(names, Iterable):
        raise TypeError(f"expected a name or a variable, not {type(names).__name__}")
    return [name for part in names for name in list_names(part)]


def join_names(names: Names | None) -> bytes | None:
    return None if names is None else encode(",".join(list_names(names)))


def make_options(keywords: Mapping[str, Option]) -> Handle:
    address = library.bw_options_new()
    if not address:
        raise OutOfMemory("out of memory")
    options = Handle(address, library.bw_options_free)
    for name, value in keywords.items():
        if isinstance(value, np.bool_) or (isinstance(value, np.ndarray) and not value.ndim):
            value = value.item()
        if value is None or value is False:
            continue
        if isinstance(value, Iterable):
            text = join_names(value)
        elif value is True:
            text = None
        else:
            text = encode(str(value if hasattr(value, "__index__") else float(value)))
        call(library.bw_options_set, options, encode(name.replace("_", "-")), text)
    return options
