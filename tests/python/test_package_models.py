"""Models built with operators."""
import math
import operator
import random
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
from package import PackageTest, boxwood


class Models(PackageTest):
    def setUp(self):
        super().setUp()
        quiet = warnings.catch_warnings()
        quiet.__enter__()
        self.addCleanup(quiet.__exit__, None, None, None)
        warnings.filterwarnings("ignore", ".* used in no constraint")
        self.model = boxwood.Model()
        self.n = self.model.integer("n", -5, 5)

    def solutions(self, condition):
        return [k for k in range(-5, 6)
                if boxwood.why(self.model, assume=[self.n == k, condition]).status == "feasible"]

    def value(self, expression, at=2):
        """The enclosure of the expression where n has this value."""
        y = self.model.real(f"y{id(expression)}", -1e30, 1e30)
        answer = boxwood.why(self.model, assume=[self.n == at, y == expression])
        return answer.solution[repr(y)]

    def test_floats_may_mean_short_decimals_and_simple_fractions(self):
        def solutions(is_exact, **keywords):
            model = boxwood.Model(exact_doubles=is_exact)
            n, share = model.integer("n", 0, 30), model.choice("share", [0.1, 0.7])
            model.add((n * (1 / 3) == 10) | (n * share == 0.3) | (n * (-0.1)**1 == -1.2))
            return [k for k in range(31)
                    if boxwood.why(model, assume=n * 0.1 == k / 10, **keywords).solution]

        self.assertEqual(solutions(False), [3, 12, 30])
        self.assertEqual(solutions(True, exact_doubles=False), [3, 12, 30])
        self.assertEqual(solutions(True), [])
        self.assertEqual(solutions(False, exact_doubles=True), [])

    def test_what_a_float_is_taken_for_rounds_to_it(self):
        draw = random.Random(2)

        def meant(number):
            model = boxwood.Model(exact_doubles=False)
            model.choice("x", [float(number)])
            text = str(model).split("{")[1].split("}")[0].strip("()")
            return Fraction(float(number) if "#" in text else text)

        for _ in range(2000):
            for number in (Fraction(draw.randint(-99999, 99999), draw.randint(1, 99999)),
                           draw.randint(1, 10**9) * Fraction(10)**draw.randint(-290, 290)):
                self.assertEqual(meant(number), number)
            double = draw.random() * 10.0**draw.randint(-20, 20)
            self.assertEqual(float(meant(double)), double)

    def test_remainders_roundings_and_conditions_are_exact_at_ties(self):
        n, bw = self.n, boxwood
        for condition, expected in [
                (n % 3 == 2, [-4, -1, 2, 5]), (7 % n == -1, [-4, -2]),
                (bw.mod(n, 5) == 0, [-5, 0, 5]),
                (abs(round(n / 2)) == 3, [-5, 5]), (bw.round(n / 4, 1) * 10 == 3, [1]),
                (bw.log2(n) >= 2, [4, 5]), (bw.log10(25 * n) < 2, [1, 2, 3]),
                (bw.cbrt(2 * n) == -2, [-4]), (bw.hypot(n, 3) == 5, [-4, 4]),
                (bw.norm([n, 2], 1) == 3, [-1, 1]), (bw.norm([n, 4], math.inf) > 4, [-5, 5]),
                (bw.det([[n, 2], [2, n]]) == 0, [-2, 2]), (bw.prod([n, n - 1]) == 6, [-2, 3]),
                (bw.erf(n) + bw.erfc(-n) + bw.normcdf(n) == 1.5, [0]), (bw.cot(n) > 1, [-3]),
                (bw.ifelse((n > 0) & (n != 2), 1 / n, n) >= 0.5, [1, 2]),
                (bw.sum(bw.ifelse(n < -4, [n, 6], 0)) == 1, [-5])]:
            self.assertEqual(self.solutions(condition), expected, condition)
        with self.assertRaisesRegex(bw.InputError, "entry by entry"):
            bw.ifelse(~(bw.vector([n, -n]) > 0), [1, 2], 0)

    def test_a_variable_may_have_the_name_of_a_function_that_is_used(self):
        model = boxwood.Model()
        x, v = model.real("log10", 1, 1000), model.real("norm", 0, 9, size=2)
        model.real("if", 1, boxwood.log10(10))
        model.add((boxwood.log10(x) == 2) & (v[0] == 3) & (boxwood.norm(v) == 5))
        solution = boxwood.why(model).solution
        self.assertAlmostEqual(solution["log10"][0], 100)
        self.assertAlmostEqual(solution["norm(2)"][0], 4)

    def test_a_negative_divisor_draws_no_warning(self):
        self.model.add(self.n / -2 * 3 + 1 / -self.n / 2 + self.n**-1 * 2 <= 0)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            boxwood.solve(self.model)

    def test_brackets_keep_the_meaning_of_random_expressions(self):
        draw = random.Random(1)
        operators = [operator.add, operator.sub, operator.mul, operator.truediv,
                     lambda a, b: -a, lambda a, b: a**2, lambda a, b: a**-1, lambda a, b: abs(a)]

        def make(depth):
            if not depth:
                k = draw.choice([-3, Fraction(-2, 7), 0.1, Decimal("-1.5"), None, None])
                return (self.n, Fraction(2)) if k is None else (boxwood.constant(k), Fraction(k))
            (a, p), (b, q), function = make(depth - 1), make(depth - 1), draw.choice(operators)
            try:
                return function(a, b), function(p, q)
            except ZeroDivisionError:
                return a, p

        for expression, exact in [make(3) for _ in range(40)]:
            lower, upper = self.value(expression)
            self.assertTrue(lower <= exact <= upper, expression)

    def test_numbers_are_exact(self):
        for number in [0.1, -0.1, 5e-324, 1e23, np.float32(0.1), np.float64(0.3), 2**70 + 1,
                       np.int64(-7), Fraction(1, 3), Decimal("1e-30")]:
            exact = Fraction(*(number.item() if isinstance(number, np.generic) else number)
                             .as_integer_ratio())
            zero = boxwood.constant(number) * exact.denominator - exact.numerator
            self.assertEqual(self.solutions(self.n == zero), [0], number)
        for number in [math.nan, math.inf, Decimal("NaN")]:
            self.assertRaisesRegex(boxwood.InputError, "not a real", operator.add, self.n, number)

    def test_functions(self):
        names = "sqrt exp log sin cos tan asin acos atan sinh cosh tanh asinh atanh floor ceil"
        cases = [(getattr(boxwood, name)(self.n / 4), getattr(math, name)(0.5))
                 for name in names.split()]
        n = self.n
        cases += [(boxwood.acosh(n), math.acosh(2)), (boxwood.atan2(n, 1), math.atan2(2, 1)),
                  (boxwood.sqr(n), 4), (boxwood.sign(-n), -1), (boxwood.sinc(n), math.sin(2) / 2),
                  (boxwood.min(n, 3, 1), 1), (boxwood.max([n, 1]), 2), (boxwood.chi(n, 5, 6), 6),
                  (boxwood.element(n, [7, 8, 9]), 8), (boxwood.element(n - 1, [7]), 7),
                  (boxwood.diff(n**3, n), 12), (n * boxwood.pi, math.tau), (3**n**n, 81),
                  (boxwood.cross([n, 0, 0], [0, 3, 0])[2], 6), (boxwood.sum([]), 0),
                  (boxwood.sum([1e20, 1, -1e20, n]), 3)]
        for expression, expected in cases:
            self.assertAlmostEqual(self.value(expression)[0], expected, 7, expression)

    def test_logic(self):
        n = self.n
        self.assertEqual(self.solutions(((n < -3) | (n >= 4)) & (n != 5)), [-5, -4, 4])
        self.assertEqual(self.solutions(~(n.between(-4, 4) | (n == 5))), [-5])
        self.assertEqual(self.solutions((n > -5).implies(n.one_of([1, 3]))), [-5, 1, 3])
        self.assertEqual(self.solutions(boxwood.is_integer(n / 4)), [-4, 0, 4])
        self.assertEqual(self.solutions(boxwood.any_of([])), [])
        self.assertEqual(len(self.solutions(boxwood.all_of([]))), 11)

    def test_vectors_work_with_numpy(self):
        model = boxwood.Model()
        v = model.real("v", -10, 10, size=2)
        model.add(np.array([[2, 1], [1, -1]]) @ v == np.array([4.0, -1.0]))
        model.add(np.float64(0) <= np.ones(2) * v[::-1])
        (bounds,) = boxwood.solve(model)[v]
        self.assertTrue((bounds[:, 0] <= [1, 2]).all() and (bounds[:, 1] >= [1, 2]).all())
        self.assertRaisesRegex(boxwood.InputError, "length: 2 and 3", operator.add, v, [1, 2, 3])

    def test_long_and_deep_expressions(self):
        n = self.n
        self.assertEqual(self.value(sum(k * n for k in range(3000))), (8997000, 8997000))
        nested, either = n, n == 100
        for k in range(2000):
            nested, either = 1 - nested, (n == k + 5) | either
        self.assertEqual(self.value(nested), (2, 2))
        self.model.add(either)
        self.assertEqual(boxwood.solve(self.model)[n].tolist(), [[5, 5]])

    def test_shared_expressions_are_written_once(self):
        v = self.model.real("_1", 1, 2, size=1)
        shared = self.n + v[0]
        for _ in range(100):
            shared = boxwood.max(shared, shared - 1)
        self.model.add(shared >= -10)
        self.model.minimize(shared)
        self.assertLess(len(str(self.model)), 10000)
        self.assertLess(len(repr(shared)), 2000)
        lower, upper = boxwood.solve(self.model).optimum
        self.assertTrue(-4.01 < lower <= -4 <= upper < -3.99)

    def test_an_objective_may_share_an_element(self):
        entry = boxwood.element(self.n, [3, 2, 4])
        self.model.minimize(entry * entry)
        lower, upper = boxwood.solve(self.model).optimum
        self.assertTrue(3.99 < lower <= 4 <= upper < 4.01)

    def test_a_condition_that_doubles_is_refused(self):
        condition = self.n >= 0
        for _ in range(100):
            condition = condition | ~condition
        self.model.add(condition)
        self.assertRaisesRegex(boxwood.InputError, "comparisons", str, self.model)

    def test_any_name_stays_a_name(self):
        model, names = boxwood.Model(), ("end", "x[1,'a']", "PI", "é; //", "in", "sum", "or",
                                         "pi", "min")
        for name in names:
            variable = model.choice(name, [1, 2])
            model.add((variable >= boxwood.pi / 2) | (variable < 0), name)
        result = boxwood.solve(model)
        self.assertEqual(result.variables, names)
        shared = boxwood.min(variable, 5) + boxwood.pi
        model.minimize(shared * shared)
        self.assertAlmostEqual(boxwood.solve(model).optimum[1], (2 + math.pi)**2)
        self.assertEqual(result.boxes.tolist(), [[[2, 2]] * len(names)])
        model.real("v", size=2)
        for name in ['a"b', "", "a\nb", "pi", "v", "v(1)"]:
            self.assertRaises(boxwood.InputError, model.real, name)

    def test_between_takes_infinite_ends(self):
        n = self.n
        for condition, status in [(n.between(-math.inf, -1e9), "infeasible"),
                                  (n.between(1e9, math.inf), "infeasible"),
                                  (n.between(1, math.inf), "feasible"),
                                  ((1 / (n - n)).between(-math.inf, math.inf), "infeasible")]:
            self.assertEqual(boxwood.why(self.model, assume=condition).status, status)

    def test_an_assumption_may_end_in_a_comment(self):
        facts = ["n >= 1 // at least", "n <= 0"]
        self.assertEqual(boxwood.why(self.model, assume=facts).status, "infeasible")

    def test_mistakes_are_named(self):
        n = self.n
        for mistake, words in [(lambda: 0 <= n <= 1, "between"), (lambda: max(n, 1), "truth"),
                               (lambda: (n > 0) and (n < 1), "truth"), (lambda: n + "1", "str"),
                               (lambda: n <= 1 | n >= 2, "brackets"), (lambda: n[0], "vector"),
                               (lambda: math.sin(n), "boxwood.sin"),
                               (lambda: self.model.add([n > 0]), "all_of"),
                               (lambda: boxwood.why(self.model, assume=n), "comparison"),
                               (lambda: list(boxwood.solve(self.model)), "its boxes"),
                               (lambda: self.model.add(True), "comparison")]:
            self.assertRaisesRegex(TypeError, words, mistake)
        self.model.add(boxwood.Model().real("n") >= 0)
        self.assertRaisesRegex(boxwood.InputError, "another model", boxwood.solve, self.model)
