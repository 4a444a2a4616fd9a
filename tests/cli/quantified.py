"""Random formulas with quantifiers and counts, and their exact value at a point.

An expression is a numeral or a name, as a string, or a tuple of an operator and its operands. A
formula is a tuple too; `text` shows the kinds."""
import operator
from fractions import Fraction
from typing import NamedTuple

RELATIONS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, "!=": operator.ne,
             ">=": operator.ge, ">": operator.gt}
FLIPPED = {"<": ">=", "<=": ">", "=": "!=", "!=": "=", ">=": "<", ">": "<="}
OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv,
              "min": min, "max": max, "abs": abs, "^2": lambda x: x * x}
NUMERALS = ["0", "1", "1", "2", "3", "-1", "-2", "0.5", "-1.5", "0.1", "0.3", "-0.7"]


def spell(e):
    if isinstance(e, str):
        return f"({e})" if e[0] == "-" or "/" in e else e
    op, *operands = e
    words = [spell(operand) for operand in operands]
    if op.isalpha():
        return f"{op}({', '.join(words)})"
    return f"({words[0]}^2)" if op == "^2" else f"({words[0]} {op} {words[1]})"


def text(f):
    kind, *rest = f
    if kind in RELATIONS:
        return f"{spell(rest[0])} {kind} {spell(rest[1])}"
    if kind in ("not", "holds"):
        return f"{kind}({text(rest[0])})"
    if kind in ("and", "or", "=>"):
        return f"({text(rest[0])}) {kind} ({text(rest[1])})"
    if kind in ("atleast", "atmost"):
        number, loop, terms = rest
        head = f"{loop[0]} = {loop[1]}:{loop[2]}, " if loop else ""
        return f"{kind}({number}, {head}{', '.join(map(text, terms))})"
    name, sort, ends, body = rest
    domain = ", ".join(ends)
    domain = f"in {{{domain}}}" if sort == "set" else f"in [{domain}]"
    return f"{kind} {name} {'integer ' * (sort == 'integer')}{domain}: {text(body)}"


class Truth(NamedTuple):
    """Where rounding hides a tie, no solver in doubles can tell. `surely` takes each such
    comparison as false, and `possibly` as true."""
    surely: bool
    exactly: bool
    possibly: bool


def at_least(number, truths):
    return Truth(*(sum(truth[i] for truth in truths) >= number for i in range(3)))


class Comparison:
    """The sign of a difference, and whether doubles can tell it."""

    def __init__(self, point):
        self.point, self.is_rounded, self.has_tie = point, False, False

    def value(self, e):
        if isinstance(e, str):
            x = self.point[e] if e in self.point else Fraction(e)
        else:
            operands = [self.value(operand) for operand in e[1:]]
            if None in operands:
                return None
            if e[0] == "/" and operands[1] == 0:
                self.has_tie = True
                return None
            x = OPERATIONS[e[0]](*operands)
        self.is_rounded |= abs(x) > 1e300 or float(x) != x
        return x

    def sign(self, left, right):
        """None where a side is undefined. Only a whole left side may be a square root."""
        is_root = left[0] == "sqrt"
        x, y = self.value(left[1] if is_root else left), self.value(right)
        self.has_tie |= is_root and x == 0
        if x is None or y is None or (is_root and x < 0):
            return None
        difference = x - y * abs(y) if is_root else x - y
        self.has_tie |= difference == 0
        return (difference > 0) - (difference < 0)


def compare(relation, left, right, point):
    comparison = Comparison(point)
    sign = comparison.sign(left, right)
    holds = sign is not None and RELATIONS[relation](sign, 0)
    is_hidden = comparison.is_rounded and comparison.has_tie
    return Truth(holds and not is_hidden, holds, holds or is_hidden)


def values_of(sort, ends):
    ends = [Fraction(end) for end in ends]
    if sort == "integer":
        return [Fraction(k) for k in range(int(ends[0]), int(ends[1]) + 1)]
    return ends


def terms_of(count, point):
    _, _, loop, terms = count
    if not loop:
        return [(term, point) for term in terms]
    return [(terms[0], {**point, loop[0]: Fraction(i)}) for i in range(loop[1], loop[2] + 1)]


def differences(f, point):
    """Of the sides of each comparison, with inner variables at their values, or their ends."""
    kind, *rest = f
    if kind in RELATIONS:
        return [Comparison(point).value(("-", *rest))]
    if kind in ("atleast", "atmost"):
        below = terms_of(f, point)
    elif kind in ("forall", "exists"):
        below = [(rest[3], {**point, rest[0]: x}) for x in values_of(rest[1], rest[2])]
    else:
        below = [(operand, point) for operand in rest]
    return [difference for pair in below for difference in differences(*pair)]


def telling_values(name, ends, body, point):
    """Each difference is affine in the real variable. So the body can change only at their roots,
    and one point stands for all between two of those."""
    lo, hi = ends
    lines = zip(*(differences(body, {**point, name: Fraction(x)}) for x in (0, 1)))
    roots = [a / (a - b) for a, b in lines if a is not None and a != b]
    cuts = sorted({lo, hi, *(root for root in roots if lo < root < hi)})
    return cuts + [(a + b) / 2 for a, b in zip(cuts, cuts[1:])]


def signs_of_parabola(name, ends, body, point):
    """All that the difference of one comparison takes, if it is quadratic in the variable."""
    def at(x):
        return differences(body, {**point, name: Fraction(x)})[0]

    if at(0) is None:
        return [None]
    bend = at(1) + at(-1) - 2 * at(0)
    vertex = min(max((at(-1) - at(1)) / (2 * bend), ends[0]), ends[1]) if bend else ends[0]
    signs = [(at(x) > 0) - (at(x) < 0) for x in (*ends, vertex)]
    return range(min(signs), max(signs) + 1)


def quantify(f, point, is_negated):
    kind, name, sort, ends, body = f
    values = values_of(sort, ends)
    if sort == "parabola":
        relation = RELATIONS[FLIPPED[body[0]] if is_negated else body[0]]
        truths = [Truth(False, sign is not None and relation(sign, 0), True)
                  for sign in signs_of_parabola(name, values, body, point)]
    else:
        values = telling_values(name, values, body, point) if sort == "real" else values
        truths = [truth_of(body, {**point, name: x}, is_negated) for x in values]
    return at_least(len(truths) if (kind == "forall") != is_negated else 1, truths)


def truth_of(f, point, is_negated=False):
    """A negation moves inward, so it is false too where a side is undefined."""
    kind, *rest = f
    if kind in RELATIONS:
        return compare(FLIPPED[kind] if is_negated else kind, *rest, point)
    if kind == "not":
        return truth_of(rest[0], point, not is_negated)
    if kind == "holds":
        truth = truth_of(rest[0], point)
        return Truth(*(not x for x in reversed(truth))) if is_negated else truth
    if kind == "=>":
        return truth_of(("or", ("not", rest[0]), rest[1]), point, is_negated)
    if kind in ("and", "or"):
        truths = [truth_of(operand, point, is_negated) for operand in rest]
        return at_least(2 if (kind == "and") != is_negated else 1, truths)
    if kind in ("forall", "exists"):
        return quantify(f, point, is_negated)
    is_negated ^= kind == "atmost"
    needed = rest[0] + (kind == "atmost")
    truths = [truth_of(*pair, is_negated) for pair in terms_of(f, point)]
    return at_least(len(truths) - needed + 1 if is_negated else needed, truths)


class Formulas:
    """Formulas whose quantifiers range over integers and sets."""

    def __init__(self, rng):
        self.rng, self.serial = rng, 0

    def new_name(self):
        self.serial += 1
        return f"u{self.serial}"

    def expression(self, names, depth):
        rng = self.rng
        if depth == 0 or rng.random() < 0.25:
            return rng.choice(NUMERALS if rng.random() < 0.25 else names + names[-1:] * 2)
        op = rng.choice(["+", "+", "-", "-", "*", "*", "/", "min", "max", "abs", "^2"])
        arity = 1 if op in ("abs", "^2") else 2
        return (op, *(self.expression(names, depth - 1) for _ in range(arity)))

    def comparison(self, names):
        left = self.expression(names, 2)
        left = ("sqrt", left) if self.rng.random() < 0.15 else left
        return (self.rng.choice(list(RELATIONS)), left, self.expression(names, 1))

    def quantifier(self, kind, names, depth):
        rng, name, lo = self.rng, self.new_name(), self.rng.randint(-3, 2)
        sort, ends = (("set", rng.sample(NUMERALS, 2)) if rng.random() < 0.15 else
                      ("integer", [str(lo), str(lo + rng.randint(0, 4))]))
        return (kind, name, sort, ends, self.formula(names + [name], depth - 1))

    def count(self, kind, names, depth):
        rng, size = self.rng, self.rng.randint(0, 5)
        number = rng.randint(*((-1, size + 1) if rng.random() < 0.2 else (1, max(size - 1, 1))))
        if size and rng.random() < 0.6:
            return (kind, number, None, [self.formula(names, depth - 2) for _ in range(size)])
        name, first = self.new_name(), rng.randint(-1, 2)
        return (kind, number, (name, first, first + size - 1),
                [self.formula(names + [name], depth - 1)])

    def formula(self, names, depth):
        if depth <= 0 or self.rng.random() < 0.1:
            return self.comparison(names)
        kind = self.rng.choice(["forall", "exists"] * 3 + ["atleast", "atmost", "and", "or"] * 2 +
                               ["=>", "not", "not", "holds"])
        if kind in ("forall", "exists"):
            return self.quantifier(kind, names, depth)
        if kind in ("atleast", "atmost"):
            return self.count(kind, names, depth)
        if kind in ("not", "holds"):
            return (kind, self.formula(names, depth))
        return (kind, self.formula(names, depth - 1), self.formula(names, depth - 1))


class RealFormulas(Formulas):
    """Formulas with real quantifiers too, in shapes that `truth_of` can decide. Inside a real
    quantifier, another has one comparison for its body. Many comparisons are ties at `point`."""

    def __init__(self, rng, point, reals=()):
        super().__init__(rng)
        self.point, self.reals = dict(point), list(reals)

    def polynomial(self, names, reals):
        """Affine in each of the reals."""
        if not reals:
            return self.expression(names, self.rng.randint(0, 1))
        slope, rest = (self.polynomial(names, reals[:-1]) for _ in range(2))
        return ("+", ("*", slope, reals[-1]), rest)

    def relate(self, left):
        rng = self.rng
        point = {f"u{i + 1}": Fraction(1) for i in range(self.serial)} | self.point
        tie = Comparison(point).value(left)
        right = str(tie) if tie is not None and rng.random() < 0.5 else rng.choice(NUMERALS)
        return (rng.choice([*RELATIONS, "<=", ">="]), left, right)

    def comparison(self, names):
        reals = [name for name in self.reals if name == self.reals[-1] or self.rng.random() < 0.8]
        return self.relate(self.polynomial(names, reals) if reals else self.expression(names, 2))

    def quantifier(self, kind, names, depth):
        rng = self.rng
        if rng.random() < 0.2:
            return super().quantifier(kind, names, depth)
        name, ends = self.new_name(), sorted(rng.sample(NUMERALS, 2), key=Fraction)
        self.point[name] = Fraction(rng.choice(ends))
        if not self.reals and rng.random() < 0.3:
            shifted = ("^2", ("-", name, self.expression(names, 1)))
            left = ("+", ("*", self.expression(names, 0), shifted), self.polynomial(names, [name]))
            return (kind, name, "parabola", ends, self.relate(left))
        self.reals.append(name)
        body = self.comparison(names) if self.reals[1:] else self.formula(names, depth - 1)
        self.reals.pop()
        return (kind, name, "real", ends, body)
