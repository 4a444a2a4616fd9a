"""Nonlinear constraints over reals and integers, solved with proofs."""
from . import _library
from ._components import Component, Components
from ._ends import Range
from .errors import Error, InputError, Interrupted, ModelWarning, OutOfMemory, SystemFailure
from .expressions import Condition, Expression, all_of, any_of
from .extremes import ranges
from .functions import (acos, acosh, asin, asinh, atan, atan2, atanh, atanhc, atanhccc, cbrt, ceil,
                        chi, constant, cos, cosh, cot, cross, det, diff, element, erf, erfc, exp,
                        floor, hypot, ifelse, interval, is_integer, ln, log, log10, log2, max, min,
                        mod, norm, normcdf, pi, prod, sign, sin, sinc, sinh, sqr, sqrt, sum, tan,
                        tanh, vector)
# Not in __all__, so that `import *` leaves Python's own round for numbers.
from .functions import round as round  # noqa: F401
from .measure import volume
from .model import Model
from .progress import Progress
from .quantifiers import atleast, atmost, exists, forall
from .questions import Answer, Bound, Cause, relax, why
from .results import Cluster, Outliers, Result
from .solving import Verification, components, export, plot, resume, salvage, sample, solve, verify

__all__ = ["Error", "InputError", "Interrupted", "ModelWarning", "OutOfMemory", "SystemFailure",
           "Condition", "Expression", "all_of", "any_of", "acos", "acosh", "asin", "asinh", "atan",
           "atan2", "atanh", "atanhc", "atanhccc", "cbrt", "ceil", "chi", "constant", "cos", "cosh",
           "cot", "cross", "det", "diff", "element", "erf", "erfc", "exp", "floor", "hypot",
           "ifelse", "is_integer", "ln", "log", "log10", "log2", "max", "min", "mod", "norm",
           "normcdf", "pi", "prod", "sign", "sin", "sinc", "sinh", "sqr", "sqrt", "sum", "tan",
           "tanh", "vector", "Model", "Answer", "Bound", "Cause", "relax", "why", "Result",
           "Verification", "export", "plot", "resume", "salvage", "sample", "solve", "verify",
           "Cluster", "Range", "ranges", "Component", "Components", "components", "volume",
           "atleast", "atmost", "exists", "forall", "Outliers", "interval", "Progress"]

__version__ = _library.decode(_library.library.bw_version())
