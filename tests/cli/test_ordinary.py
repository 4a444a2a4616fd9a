"""Models as newcomers type them: with no bounds, with overflow, or with roots in awkward places."""
import math
import random
from fractions import Fraction

from program import ProgramTest, read_boxes

CIRCLE_TWICE = "x^2 + y^2 = 1; (x^2 + y^2)^2 = 1"


def holds(row, point):
    return all(lo <= x <= hi for x, lo, hi in zip(point, row[1::2], row[2::2]))


class OrdinaryTest(ProgramTest):
    def run_model(self, text, *options, verifies=True):
        """The run must end within few nodes, and `verify` must agree with its labels."""
        (self.folder / "run").unlink(missing_ok=True)
        summary = self.summary("solve", "-", "--max-nodes", 20000, "--boxes", "boxes.csv",
                               "--snapshot", "run", "--threads", 1, *options, input=text)
        self.assertNotEqual(summary["status"], "stopped", text)
        if verifies:
            self.run_program("verify", "run")
        return summary, read_boxes(self.folder / "boxes.csv")

    def solve(self, variables, constraints, *options, constants=""):
        head = f"constants {constants}; " * bool(constants)
        return self.run_model(f"{head}variables {variables}; constraints {constraints}; end",
                              *options)[1]

    def assert_roots(self, variables, constraints, *roots):
        """Each is a first coordinate: exact if it is a Fraction, else good to six digits."""
        rows = sorted(self.solve(variables, constraints))
        self.assertEqual([row[0] for row in rows], ["certified"] * len(roots), constraints)
        for row, root in zip(rows, sorted(roots)):
            if isinstance(root, Fraction):
                self.assertTrue(holds(row, [root]), (constraints, row))
            else:
                self.assertTrue(math.isclose(row[1], root, rel_tol=1e-6, abs_tol=1e-150),
                                (constraints, row))


class NoBounds(OrdinaryTest):
    def test_linear_systems_of_any_size(self):
        rng = random.Random(1)
        for n in 3, 12, 70:
            rows = [[rng.randint(-9, 9) for _ in range(n)] for _ in range(n)]
            text = "; ".join(" + ".join(f"({a})*x({j + 1})" for j, a in enumerate(row))
                             + f" = {sum(row)}/3" for row in rows)
            self.assert_roots(f"x[{n}]", text, Fraction(1, 3))

    def test_inequalities_that_clash(self):
        self.assert_roots("x; y", "x + y >= 3; x + y <= 2")
        self.assert_roots("x; y; z", "x - y >= 1; y - z >= 1; z - x >= 1")

    def test_polynomials_with_solutions_at_infinity(self):
        for domain in "", " in [-1e9, 1e9]", " in [-1e300, 1e300]":
            self.assert_roots(f"x{domain}; y{domain}; z{domain}",
                              "x*y + z^2 = 0; y - 3*x*z + z^2 + 2 = 0; x^3 + y^2 + z = 1",
                              -76.86817384, -1.406078839)

    def test_a_root_far_beyond_the_horizon(self):
        self.assert_roots("x", "ln(x) + ln(ln(x)) = 100", 2.816508e41)
        self.assert_roots("x", "x^3 - 1e40*x^2 - x + 1e40 = 0", -1, 1, 1e40)

    def test_elementary_functions(self):
        self.assert_roots("x", "exp(x) = 3*x", 0.6190612867, 1.512134552)
        self.assert_roots("x", "2^x = x^2", -0.7666646960, 2, 4)
        self.assert_roots("x", "x*exp(-x) = 0", 0)
        self.assert_roots("x", "sqrt(x + 1) - sqrt(x) = 0.1", Fraction(9801, 400))
        self.assert_roots("a", "a > 0; a*cosh(50/a) - a = 10", 126.6324360)

    def test_objectives(self):
        for text, least in (
                ("x; y; minimize x^2 - 2*x*y + y^2 + x - y;", Fraction(-1, 4)),
                ("x; y; minimize x^4 + y^4 - 4*x*y + 1;", -1),
                ("x; y; minimize x + y; constraints x + y >= 3; end", 3),
                ("x; y; minimize x + y; constraints 2*x + y >= 4; x + 2*y >= 5; end", 3),
                ("x; y; minimize exp(x) + exp(y) + exp(-x - y);", 3),
                ("x[9]; minimize sum(i = 1:8, (x(i) - x(i + 1) - 1)^2) + (x(1) - x(9))^2;",
                 Fraction(64, 9)),
                ("x; y; z; minimize x*y + 2*x*z + 2*y*z; constraints x*y*z = 32; x >= 0; y >= 0;"
                 " z >= 0; end", 48),
                ("x; minimize x^2 - 2e60*x;", -10**120),
                ("x in [-1, 1]; minimize 1/x^2 - 1/x;", 0)):
            summary, _ = self.run_model("variables " + text)
            lo, hi = summary["optimum"]
            self.assertTrue(lo <= least <= hi and hi - lo <= 2e-4 * max(abs(least), 1), text)
            self.assertFalse(summary["unbounded"], text)

    def test_only_evidence_makes_a_model_unbounded(self):
        for text, is_unbounded in (("x; y; minimize x*y;", True),
                                   ("x; y; minimize x - 2*y; constraints x + y >= 3; end", True),
                                   ("x in [-1, 1]; minimize -1/x^2;", True),
                                   ("x; maximize exp(x) - exp(2*x - 600);", False),
                                   ("x; minimize x^2 - 2e160*x;", False)):
            self.assertEqual(self.run_model("variables " + text)[0]["unbounded"], is_unbounded,
                             text)


class Overflow(OrdinaryTest):
    def test_the_dominant_term_decides(self):
        self.assert_roots("x in [-1000, 1000]", "exp(x)/(1 + exp(x)) = 0.3", math.log(3 / 7))
        self.assert_roots("x in [-100, 100]", "x^200 - x^199 = 2^199", -1.9890257, 2)

    def test_poles_and_holes(self):
        self.assert_roots("x in [-1, 1]", "1/x - 1/x^2 = -2", -1, Fraction(1, 2))
        self.assert_roots("x in [-9, 9]", "sin(x)/x = 0.5", -1.895494267, 1.895494267)
        self.assert_roots("r in [-1, 1]", "200000*r/(1 - (1 + r)^(-360)) = 1200", 0.005005825)

    def test_large_terms_that_cancel(self):
        self.assert_roots("x in [0, 1000]", "cosh(x) - sinh(x) = 0.5", math.log(2))


class Floods(OrdinaryTest):
    def test_an_identity_is_one_box(self):
        self.assertEqual(self.solve("x in [0, 9]", "sin(x)^2 + cos(x)^2 = 1"),
                         [("undecided", 0, 9)])
        rows = self.solve("x in [1, 9]; y in [1, 9]", "sin(x*y)^2 + cos(x*y)^2 > 1")
        self.assertEqual(len(rows), 1)

    def test_a_curve_of_roots_is_a_few_boxes_at_any_thread_count(self):
        rows = self.solve("x in [-2, 2]; y in [-2, 2]", CIRCLE_TWICE)
        self.assertLessEqual(len(rows), 16)
        for k in range(-40, 40):
            t = Fraction(k, 7)
            point = (1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)
            self.assertTrue(any(holds(row, point) for row in rows), point)
        self.assertEqual(self.solve("x in [-2, 2]; y in [-2, 2]", CIRCLE_TWICE, "--threads", 3),
                         rows)

    def test_a_thin_curve_that_runs_to_infinity_is_soon_given_up(self):
        summary = self.summary("solve", "-", "--max-nodes", 20000, input="""variables w; x; y; z;
            constraints w*y^2 + 8*x^2*y = 0; 2*x - 8*x*y*z - 2*x^3 + 4*w^2*z = 0;
            7*w*z^2 + 6*x^2 = 0; 9*y - 4*x*y = 0; end""")
        self.assertEqual(summary["status"], "complete")
        self.assertLessEqual(summary["boxes"]["undecided"], 32)

    def test_a_coarse_eps_still_paves_the_curve(self):
        rows = self.solve("x in [-2, 2]; y in [-2, 2]", CIRCLE_TWICE, "--eps", 0.01)
        self.assertTrue(all(row[2] - row[1] <= 0.01 for row in rows))

    def test_a_stopped_run_resumes_to_the_same_boxes(self):
        model = f"variables x; y; constraints {CIRCLE_TWICE}; end"
        _, whole = self.run_model(model)
        self.run_program("solve", "-", "--max-nodes", 70, "--snapshot", "part", input=model)
        self.run_program("resume", "part", "--boxes", "boxes.csv")
        self.assertEqual(sorted(read_boxes(self.folder / "boxes.csv")), sorted(whole))

    def test_many_double_roots_are_no_curve(self):
        rows = self.solve("x in [1, 300]", "sin(x)^2 = 0")
        self.assertTrue(len(rows) >= 95 and all(row[2] - row[1] <= 1e-8 for row in rows))

    def test_a_paving_ends_at_the_horizon(self):
        rows = self.solve("x; y", "x + y <= 1", "--eps", 0.1)
        wide = [row for row in rows if row[0] == "undecided" and row[2] - row[1] > 0.1]
        self.assertTrue(0 < len(wide) < 20 and all(max(map(abs, row[1:])) > 16 for row in wide))
        self.assertTrue(any(holds(row, (1e200, -1e200)) for row in wide))

    def test_interval_constants_give_one_box_for_each_family(self):
        rows = self.solve("x; y", "x^2 + y^2 = b; y = a*x",
                          constants="a in [0.9, 1.1]; b in [3.5, 4.5]")
        self.assertEqual([row[0] for row in rows], ["certified"] * 2)
        rows = self.solve("x in [-5, 5]; y", "x^2 = a; y = x^3/10 - x", constants="a in [1, 9]")
        self.assertEqual([round(x) for row in sorted(rows) for x in row[1:3]], [-3, -1, 1, 3])

    def test_unused_variables_stay_whole(self):
        rows = self.solve("u in [1, 2]; x in [0, 2]; w; n integer in [1, 9]", "x^2 = 4")
        self.assertEqual(rows, [("certified", 1, 2, 2, 2, -math.inf, math.inf, 1, 9)])
        summary, _ = self.run_model(
            "variables x in [-2, 2]; u in [1, 4]; constraints x^2 <= 2; end")
        self.assertAlmostEqual(summary["volume"]["inner"], 6 * math.sqrt(2), 2)
        self.run_program("resume", "run", "--eps", 1e-9, "--boxes", "boxes.csv")
        self.assertEqual({row[3:] for row in read_boxes(self.folder / "boxes.csv")}, {(1, 4)})


class SimpleRoots(OrdinaryTest):
    def test_a_square_whose_variable_cancels_does_not_spoil_the_next_constraint(self):
        self.assert_roots("x; y; z", "(x - y)^2 + x = -1; (x + 3 - x)^2 + z = 9; y = -1 + z^3",
                          -2, -1)

    def test_on_an_edge(self):
        self.assert_roots("x", "x^2 = 1/9; x >= 1/3", Fraction(1, 3))
        self.assert_roots("x", "x^2 = 1/9; x > 1/3")
        self.assert_roots("x in [0, pi]", "sin(x) = 0", 0, math.pi)
        self.assert_roots("x in [0, 2]; y in [0, 3]", "sin(x)*y = 0; exp(y) + x = 5", 0)

    def test_far_below_eps(self):
        self.assert_roots("x in [-1, 1]", "x^3 = 1e-60*x", -1e-30, 0, 1e-30)
        self.assert_roots("x in [0, 1]", "x^2 - 3e-30*x + 2e-60 = 0", 1e-30, 2e-30)

    def test_with_more_equations_than_variables(self):
        self.assert_roots("x; y", "x + y = 1; x*y = 2/9; x^2 - y^2 = 1/3", Fraction(2, 3))
        self.assert_roots("x; y", "x + y = 1; x*y = 2/9; x^2 - y^2 = 1/3 + 1e-30")

    def test_a_miss_by_an_ulp_is_seen(self):
        self.assert_roots("x in [0, 1]", "exp(x) = 2.7182818284590456")

    def test_an_optimum_that_no_doubles_attain(self):
        summary, _ = self.run_model("variables x[10] in [0.1, 1]; minimize x(1);"
                                    " constraints sum(x) = 1; end")
        self.assertEqual(summary["optimum"][1], 0.1)
