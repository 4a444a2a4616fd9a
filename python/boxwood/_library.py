"""boxwood.h, as ctypes sees it."""
from __future__ import annotations

import ctypes
import os
import weakref
from ctypes import (POINTER, Structure, c_bool, c_char, c_char_p, c_double, c_int, c_size_t, c_uint,
                    c_uint64, c_void_p)
from pathlib import Path
from typing import Any, Callable

from .errors import Error, InputError, OutOfMemory, SystemFailure


class ErrorRecord(Structure):
    _fields_ = [("code", c_int), ("message", c_char * 1024)]


class Summary(Structure):
    _fields_ = [("status", c_int), ("reason", c_int), ("boxes", c_uint64 * 4),
                ("volume", c_double * 4), ("nodes", c_uint64), ("seconds", c_double),
                ("settled", c_double), ("eps", c_double), ("threads", c_int), ("isa", c_char_p),
                ("samples", c_uint64), ("sense", c_int), ("optimum", c_double * 2),
                ("gap", c_double), ("is_unbounded", c_bool), ("is_explained", c_bool),
                ("explanation_bytes", c_uint64), ("spread", c_double), ("reach", c_double),
                ("ranks", c_int), ("tolerance", c_double), ("ranges", c_size_t),
                ("open_ends", c_size_t), ("hull", POINTER(c_double)),
                ("volume_bounds", c_double * 2), ("widest_pending", c_double),
                ("is_volume", c_bool), ("is_probability", c_bool), ("enclosure", c_double * 2),
                ("estimate", c_double), ("standard_error", c_double)]


class Diagnosis(Structure):
    _fields_ = [("dependent", POINTER(c_char_p)), ("dependent_count", c_size_t),
                ("blocking", POINTER(c_char_p)), ("blocking_count", c_size_t), ("miss", c_double),
                ("solution", POINTER(c_double))]


class BoxCluster(Structure):
    _fields_ = [("hull", POINTER(c_double)), ("boxes", c_uint64), ("is_wide", c_bool),
                ("cause", c_int), ("constraint", c_char_p)]


class Overview(Structure):
    _fields_ = [("proved", POINTER(c_double)), ("proved_count", c_size_t),
                ("clusters", POINTER(BoxCluster)), ("cluster_count", c_size_t)]


class Range(Structure):
    _fields_ = [("name", c_char_p), ("lower", c_double * 2), ("upper", c_double * 2),
                ("is_closed", c_bool * 2), ("solutions", POINTER(c_double) * 2),
                ("may_be_undefined", c_bool)]


class ComponentRecord(Structure):
    _fields_ = [("hull", POINTER(c_double)), ("solution", POINTER(c_double)),
                ("boxes", c_uint64 * 4)]


class ComponentsRecord(Structure):
    _fields_ = [("clusters", POINTER(ComponentRecord)), ("count", c_size_t), ("at_least", c_size_t),
                ("vars", c_char_p), ("rows", POINTER(c_double)),
                ("cluster_of", POINTER(ctypes.c_uint32)), ("row_count", c_size_t)]


class OutliersRecord(Structure):
    _fields_ = [("constraint", c_char_p), ("terms", POINTER(ctypes.c_int32)), ("count", c_size_t),
                ("all_terms", c_size_t), ("hold", c_bool)]


class Statistic(Structure):
    _fields_ = [("name", c_char_p), ("help", c_char_p), ("unit", c_int)]


class Verification(Structure):
    _fields_ = [("inner", c_uint64), ("certified", c_uint64), ("failed", c_uint64),
                ("first_failure", c_char * 1024)]


class Cause(Structure):
    _fields_ = [("name", c_char_p), ("constraint", c_size_t), ("line", c_uint),
                ("passes", c_size_t), ("all_passes", c_size_t)]


class Bound(Structure):
    _fields_ = [("variable", c_size_t), ("is_upper", c_bool), ("value", c_double)]


class Answer(Structure):
    _fields_ = [("status", c_int), ("causes", POINTER(Cause)), ("cause_count", c_size_t),
                ("bounds", POINTER(Bound)), ("bound_count", c_size_t), ("is_minimal", c_bool),
                ("cost", c_double), ("box", POINTER(c_double)), ("usage", POINTER(c_uint64)),
                ("nodes", c_uint64), ("seconds", c_double)]


BoxCallback = ctypes.CFUNCTYPE(None, c_void_p, c_void_p, c_size_t)
NoticeCallback = ctypes.CFUNCTYPE(None, c_void_p, c_char_p)
ProgressCallback = ctypes.CFUNCTYPE(None, c_void_p, POINTER(Summary))
_ERROR = POINTER(ErrorRecord)

# The type returned, then those of the arguments.
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "bw_version": (c_char_p,),
    "bw_model_load_as": (c_void_p, c_char_p, c_char_p, _ERROR),
    "bw_model_parse_as": (c_void_p, c_char_p, c_char_p, c_size_t, c_char_p, _ERROR),
    "bw_model_objective_as_variable": (c_void_p, c_void_p, _ERROR),
    "bw_model_free": (None, c_void_p),
    "bw_number_meant": (c_bool, c_double, c_char_p),
    "bw_model_text": (c_char_p, c_void_p),
    "bw_model_variable_count": (c_size_t, c_void_p),
    "bw_model_variable_name": (c_char_p, c_void_p, c_size_t),
    "bw_model_constraint_text": (c_void_p, c_void_p, c_size_t, POINTER(c_size_t)),
    "bw_model_warning": (c_char_p, c_void_p, c_size_t),
    "bw_model_warns_of_unused": (c_bool, c_void_p, c_size_t),
    "bw_model_warns_of_watched": (c_bool, c_void_p, c_size_t, c_char_p),
    "bw_options_new": (c_void_p,),
    "bw_options_set": (c_bool, c_void_p, c_char_p, c_char_p, _ERROR),
    "bw_options_free": (None, c_void_p),
    "bw_status_name": (c_char_p, c_int),
    "bw_reason_name": (c_char_p, c_int),
    "bw_feasibility_name": (c_char_p, c_int),
    "bw_solver_new": (c_void_p, c_void_p, c_void_p, _ERROR),
    "bw_solver_resume": (c_void_p, c_char_p, c_void_p, _ERROR),
    "bw_solver_export": (c_void_p, c_char_p, _ERROR),
    "bw_solver_free": (None, c_void_p),
    "bw_solver_on_boxes": (None, c_void_p, BoxCallback, c_void_p),
    "bw_solver_on_notice": (None, c_void_p, NoticeCallback, c_void_p),
    "bw_solver_on_progress": (None, c_void_p, ProgressCallback, c_void_p),
    "bw_salvage": (c_bool, c_char_p, c_char_p, c_bool, _ERROR),
    "bw_solver_write_boxes": (c_bool, c_void_p, c_char_p, _ERROR),
    "bw_solver_keep_run": (c_bool, c_void_p, c_char_p, c_bool, _ERROR),
    "bw_solver_run": (c_bool, c_void_p, _ERROR),
    "bw_solver_stop": (None, c_void_p),
    "bw_solver_model": (c_void_p, c_void_p),
    "bw_solver_summary": (POINTER(Summary), c_void_p),
    "bw_solver_diagnose": (POINTER(Diagnosis), c_void_p, _ERROR),
    "bw_solver_overview": (POINTER(Overview), c_void_p, _ERROR),
    "bw_solver_range": (POINTER(Range), c_void_p, c_size_t),
    "bw_solver_outliers": (POINTER(OutliersRecord), c_void_p, c_size_t),
    "bw_solver_components": (POINTER(ComponentsRecord), c_void_p),
    "bw_solver_export_components": (c_void_p, c_char_p, c_void_p, _ERROR),
    "bw_is_run_file": (c_bool, c_char_p),
    "bw_obstacle_name": (c_char_p, c_int),
    "bw_obstacle_text": (c_char_p, c_int),
    "bw_obstacle_advice": (c_char_p, c_int),
    "bw_statistic_at": (POINTER(Statistic), c_size_t),
    "bw_solver_worker_count": (c_size_t, c_void_p),
    "bw_solver_statistic": (c_double, c_void_p, c_size_t, c_size_t),
    "bw_solver_serial_share": (c_double, c_void_p),
    "bw_verify": (c_bool, c_char_p, c_void_p, POINTER(Verification), _ERROR),
    "bw_plot": (c_bool, c_char_p, c_char_p, c_char_p, _ERROR),
    "bw_plot_boxes": (c_void_p, c_void_p, c_void_p, c_size_t, c_bool, c_char_p, _ERROR),
    "bw_plot_free": (None, c_void_p),
    "bw_session_new": (c_void_p, c_void_p, c_void_p, _ERROR),
    "bw_session_free": (None, c_void_p),
    "bw_session_model": (c_void_p, c_void_p),
    "bw_session_stop": (None, c_void_p),
    "bw_session_why": (POINTER(Answer), c_void_p, c_char_p, c_bool, _ERROR),
    "bw_session_relax": (POINTER(Answer), c_void_p, _ERROR),
    "bw_session_relax_unfolded": (POINTER(Answer), c_void_p, _ERROR),
}


def _load() -> ctypes.CDLL:
    package = Path(__file__).resolve().parent
    bundled, built = package / "libboxwood.so", package.parent.parent / "build/libboxwood.so"
    places = [bundled, built] if package.parent.name == "python" else [bundled]
    path = os.environ.get("BOXWOOD_LIBRARY") or next(
        (str(place) for place in places if place.exists()), "libboxwood.so.0")
    try:
        loaded = ctypes.CDLL(path)
        for name, (returned, *arguments) in _SIGNATURES.items():
            function = getattr(loaded, name)
            function.restype, function.argtypes = returned, arguments
    except (OSError, AttributeError) as problem:
        raise ImportError(f"cannot load Boxwood's C library: {problem}. In a checkout, run 'make'; "
                          "or set BOXWOOD_LIBRARY to the path of libboxwood.so") from None
    return loaded


library = _load()


def decode(text: bytes) -> str:
    return text.decode(errors="replace")


def encode(text: str | os.PathLike[str] | None) -> bytes | None:
    if text is None:
        return None
    encoded = text.encode(errors="surrogateescape") if isinstance(text, str) else os.fsencode(text)
    if b"\0" in encoded:
        raise InputError(f"{text!r} holds a NUL character")
    return encoded


def call(function: Callable[..., Any], *arguments: object) -> Any:
    """Calls a function whose last parameter is a bw_error, and raises that if it fails."""
    error = ErrorRecord()
    value = function(*arguments, error)
    if not value:
        kinds: dict[int, type[Error]] = {1: InputError, 2: SystemFailure, 3: OutOfMemory,
                                         4: SystemFailure}
        raise kinds.get(error.code, Error)(decode(error.message))
    return value


class Handle:
    """Owns an object of the library, and keeps alive the one that it `needs`."""

    def __init__(self, address: int, free: Callable[[int], None],
                 needs: Handle | None = None) -> None:
        self._as_parameter_ = c_void_p(address)
        self.close = weakref.finalize(self, lambda _needed: free(address), needs)
        self.close.atexit = False  # another thread may still be using it then
