"""Quantifiers, counts, data and projections."""
import os
import pickle

import numpy as np
from package import PackageTest, boxwood

forall, exists, atleast, atmost = boxwood.forall, boxwood.exists, boxwood.atleast, boxwood.atmost


class Quantifiers(PackageTest):
    def solutions(self, condition_of, name="n"):
        """The integers from -5 to 5 at which the condition holds. Each must be decided."""
        model = boxwood.Model()
        n = model.integer(name, -5, 5)
        model.add(condition_of(n) & (n <= 5))
        result = boxwood.solve(model, threads=1, time_limit=20)
        self.assertEqual(result.counts["undecided"] + result.counts["pending"], 0, model)
        return sorted(k for lower, upper in result[n] for k in range(int(lower), int(upper) + 1))

    def test_domains_are_real_or_integer_and_may_be_vectors(self):
        for condition_of, expected in [
                (lambda n: forall(lambda t: n >= t, t=(0, 3.5)), [4, 5]),
                (lambda n: forall(lambda t: n >= t, t=[-boxwood.pi, boxwood.pi]), [4, 5]),
                (lambda n: exists(lambda k: n == 2 * k, k=range(-1, 2)), [-2, 0, 2]),
                (lambda n: forall(lambda u: n >= sum(u), u=[(0, 1.25)] * 3), [4, 5]),
                (lambda n: forall(lambda u: n >= u, u=np.array([[0, 1], [2, 4.5]])), [5]),
                (lambda n: exists(lambda k: n == k @ [1, 4], k=[range(2)] * 2), [0, 1, 4, 5]),
                (lambda n: forall(lambda t, k: n >= t * k, k=range(4), t=(0, 1.5)), [5])]:
            self.assertEqual(self.solutions(condition_of), expected)

    def test_a_quantifier_reaches_no_further_than_its_body(self):
        def even(n):
            return exists(lambda k: n == 2 * k, k=range(-2, 3))

        self.assertEqual(self.solutions(lambda n: ~even(n) & (n >= 0)), [1, 3, 5])
        self.assertEqual(self.solutions(lambda n: ~even(n) | (n == 0)), [-5, -3, -1, 0, 1, 3, 5])
        self.assertEqual(self.solutions(lambda n: atleast(2, even(n), n >= 1)), [2, 4])

    def test_bound_names_hide_nothing(self):
        def nested(n):
            def outer(t):
                first = t
                return exists(lambda t: n == first + t, t=range(4))

            return forall(outer, t=range(3))

        self.assertEqual(self.solutions(nested, name="t"), [2, 3])
        for name in ("pi", "end", "cbrt", "_1", "θ", "body", "forall"):
            def above(n):
                root = boxwood.cbrt(n)
                return forall(lambda **bound: root * root * root >= bound[name] + boxwood.pi,
                              **{name: (0, 1)})

            self.assertEqual(self.solutions(above), [5], name)

    def test_shared_and_deep_expressions_may_hold_bound_variables(self):
        def settles(n, steps):
            def body(t):
                state = t + n
                for _ in range(steps):
                    state = state / 4 + 3 * state / 4
                return (state >= 2.5) & (state <= 5.5)

            return forall(body, t=(0, 1))

        for steps in (3, 300):
            self.assertEqual(self.solutions(lambda n: settles(n, steps)), [3, 4])

    def test_a_quantifier_may_be_assumed(self):
        model = boxwood.Model()
        x = model.real("x", 0, 1)
        self.assertEqual(boxwood.why(model, assume=forall(lambda x_: x >= x_, x_=(0, 2))).status,
                         "infeasible")
        with self.assertRaisesRegex(boxwood.InputError, "too large to assume"):
            boxwood.why(model, assume=forall(lambda t: x >= sum([t] * 2000), t=(0, 1)))

    def test_misuse_is_explained(self):
        model, escaped = boxwood.Model(), []
        x = model.real("x", 0, 1)
        for domain in (3, (1, 2, 3), [], range(0), range(0, 9, 2), [(0, 1), 2], (0, np.inf)):
            with self.assertRaises(boxwood.InputError):
                forall(lambda t: x >= t, t=domain)
        with self.assertRaisesRegex(TypeError, "takes a function"):
            forall(x >= 0, t=(0, 1))
        with self.assertRaisesRegex(TypeError, "expected a comparison"):
            forall(lambda t: x + t, t=(0, 1))
        with self.assertRaisesRegex(boxwood.InputError, "differ in length"):
            atleast(1, (x >= [1, 2]) & (x <= [1, 2, 3]))
        forall(lambda t: escaped.append(t) or x >= t, t=(0, 1))
        model.add(x >= escaped[0])
        with self.assertRaisesRegex(boxwood.InputError, "'t' is used outside"):
            str(model)

    def test_counts_take_arguments_iterables_and_vectors(self):
        data = np.array([0, 1, 2, 4])
        for condition_of, expected in [
                (lambda n: atleast(2, n >= 3, n <= -3, n >= 5), [5]),
                (lambda n: atleast(3, [n >= d for d in data]), [2, 3, 4, 5]),
                (lambda n: atmost(1, (n <= d for d in data)), [3, 4, 5]),
                (lambda n: atleast(3, abs(n - data) <= 1), [1]),
                (lambda n: atleast(2, (data - n).between(0, 1)), [0, 1]),
                (lambda n: atleast(2, (n - data).one_of([0, 2])), [2, 4]),
                (lambda n: atleast(2, ((n == data) | (n == data + 1)) & (n >= 2)), [2]),
                (lambda n: atmost(3, n != data), [0, 1, 2, 4]),
                (lambda n: atleast(1, [n >= data]), [4, 5]),
                (lambda n: atleast(1, n == data[:1]), [0]),
                (lambda n: atleast(1, n == data[:0]) | (n == 3), [3]),
                (lambda n: atmost(0, []) & (n == 3), [3])]:
            self.assertEqual(self.solutions(condition_of), expected)

    def test_outliers_index_the_data(self):
        readings = np.array([1.0, 1.25, 7.0, 0.75, -3.0])
        model = boxwood.Model()
        x = model.real("x", -10, 10)
        model.add(atleast(3, abs(x - readings) <= 0.5), "agree")
        model.add(atmost(1, x >= 0, x >= 1, x >= 5), "low")
        result = pickle.loads(pickle.dumps(boxwood.solve(model)))
        self.assertEqual(result.outliers, (boxwood.Outliers("agree", (3, 5), 5, False),
                                           boxwood.Outliers("low", (1,), 3, True)))
        self.assertEqual(list(readings[result.outliers[0].indices]), [7, -3])
        self.assertIn("agree: 2 of 5 terms fail at every solution: 3, 5", repr(result))
        self.assertEqual(boxwood.solve("examples/circle.mbx", eps=1).outliers, ())

    def test_a_result_outlives_its_csv_file(self):
        with open("data.csv", "w") as file:
            file.write("r\n2\n1\n")
        result = boxwood.solve('constants r = csv("data.csv", "r"); variables x in [-3, 3]; '
                               "y in [-3, 3]; constraints x^2 + y^2 <= r; end", eps=0.1)
        os.remove("data.csv")
        self.assertTrue(result.volume_bounds[0] <= np.pi <= result.volume_bounds[1] < 4)
        self.assertIn("<svg", result.svg())

    def test_a_projection_has_only_its_variables(self):
        model = boxwood.Model()
        t, p = model.real("t", 1, 2), model.real("p", -5, 5, size=2)
        model.add(abs(p[0]) == t)
        model.add(p[1].between(0, 3))
        result = boxwood.solve(model, vars=p, eps=0.1)
        self.assertEqual(result.variables, ("p(1)", "p(2)"))
        self.assertEqual(result[p].shape, result.boxes.shape)
        self.assertTrue(4 < result.volume["inner"] <= 6)
        self.assertIn(">p(2)<", result.svg())
        self.assertNotIn(">t<", result.svg())
        with self.assertRaises(KeyError):
            result[t]
        lower, upper = boxwood.volume(model, vars=[p[0], "p(2)"], gap=0.1).enclosure
        self.assertTrue(5 < lower <= 6 <= upper < 7)
        parts = boxwood.components(model, vars=p[0])
        self.assertEqual((parts.variables, parts.count, parts.at_least), (("p(1)",), 2, 2))
        self.assertEqual(parts.boxes.shape[1:], (1, 2))
