"""The functions and signs of other languages, in whole solves."""
import math

from program import ProgramTest, read_boxes

UNRESERVED = ("log10 log2 cbrt erf erfc normcdf hypot norm det prod round cot mod ifelse if then "
              "else").split()


class Functions(ProgramTest):
    def solve(self, text, *options):
        """Also checks the run's labels with verify."""
        (self.folder / "m.run").unlink(missing_ok=True)
        summary = self.summary("solve", "-", "--threads", 1, "--boxes", "m.csv", "--snapshot",
                               "m.run", "--max-nodes", 100000, *options, input=text)
        self.assertEqual(summary["status"], "complete", text)
        self.run_program("verify", "m.run")
        return summary, sorted(read_boxes(self.folder / "m.csv"), key=lambda box: box[1:])

    def assert_roots(self, domain, constraints, roots):
        _, boxes = self.solve(f"variables x in {domain}; constraints {constraints}; end")
        self.assertEqual([box[0] for box in boxes], ["certified"] * len(roots), constraints)
        for (_, lower, _), root in zip(boxes, roots):
            self.assertAlmostEqual(lower, root, 7, constraints)

    def integers(self, constraints):
        _, boxes = self.solve(f"variables n integer in [-9, 1000]; constraints {constraints}; end")
        self.assertNotIn("undecided", [box[0] for box in boxes], constraints)
        return [n for _, lower, upper in boxes for n in range(int(lower), int(upper) + 1)]

    def test_roots_are_certified(self):
        for domain, constraints, roots in [
                ("[-oo, oo]", "log10(x) + log2(x) == 2 + log2(100)", [100]),
                ("[-oo, oo]", "cbrt(x) + x = -10", [-8]),
                ("[-oo, oo]", "erf(x) = erfc(x)", [0.4769362762]),
                ("[-oo, oo]", "normcdf(x) = 1e-200", [-30.2055941796]),
                ("[-9, 9]", "abs(normcdf(3, 1, x) - 0.5) = 0.341344746068543", [2]),
                ("[0, 4]", "cot(x) = 0", [math.pi / 2]),
                ("[0, 7]", "x % 3 = 0.5", [0.5, 3.5, 6.5]),
                ("[-9, 9]", "x + round(x) = 0", [0]),
                ("[-9, 9]", "hypot(x, 3) = 5", [-4, 4]),
                ("[-9, 9]", "det(((2 - x, 1); (1, 2 - x))) = 0", [1, 3]),
                ("[-9, 9]", "ifelse(0 <= x <= 2, 4*x, sqrt(x - 2)) = 2", [0.5, 6]),
                ("[-9, 9]", "if x < 0 then x**2 = 4 else x**2 = 9", [-2, 3]),
                ("[0, 9]", "x*log2(x) = -0.5", [0.25, 0.5]),
                ("[0, 9]", "x*ln(x) = 0", [1])]:
            self.assert_roots(domain, constraints, roots)

    def test_ties_of_integers_are_decided(self):
        for constraints, expected in [
                ("log10(n) >= 2 and n < 102", [100, 101]), ("2 < log2(n) <= 3", [5, 6, 7, 8]),
                ("log10(n/1000) = -2", [10]), ("cbrt(n) in {-2, 10}", [-8, 1000]),
                ("n*log2(n) = 8", [4]), ("(0.1*n) % 30 = 0.3", [3, 303, 603, 903]),
                ("round(n/10) = -1", [-9, -8, -7, -6, -5]),
                ("ifelse(0.1*n < 0.3, n, -1) >= 1", [1, 2]),
                ("n < 3; if sqrt(n) >= 1 then n = 2 else n > -2", [-1, 0, 2]),
                ("-2 < n < 3; if sqrt(n) >= 1 then n = 2", [-1, 0, 2]),
                ("for i = 1:2; if i > 1 then n = (5, 6)(i - 1); end", [5])]:
            self.assertEqual(self.integers(constraints), expected, constraints)

    def test_entropy_terms_are_bounded_near_zero(self):
        e = math.e
        for objective, least in [
                ("ln(x)*x", -1 / e), ("-(-2*x*ln(x))", -2 / e), ("x*log2(x)", -1 / e / math.log(2)),
                ("x*log10(x)/3", -1 / e / math.log(1000)), ("x^2*ln(x)", -0.5 / e),
                ("sqrt(x)*ln(x)", -2 / e), ("x^1.5*ln(x)", -1 / 1.5 / e),
                ("(1 - x)*ln(1 - x)", -1 / e),
                ("-(x - 1)*ln(1 - x)", -1 / e), ("x*ln(x/q)", -2 / e), ("x*ln(2*x)", -0.5 / e),
                ("-x*ln(1/x)", -1 / e), ("-x*ln(q/x)", -2 / e), ("q*x*ln(x)", -2 / e),
                ("x*(ln(x) + 1)", -e**-2), ("x*(ln(x) - ln(q))", -2 / e), ("x*ln(x^2)", -2 / e),
                ("x^2*ln(2*x)", -0.125 / e), ("x^x", e**(-1 / e)), ("x^(2*x)", e**(-2 / e))]:
            summary, _ = self.solve(f"variables x in [0, 1]; q in [1, 2]; minimize {objective};")
            lower, upper = summary["optimum"]
            self.assertTrue(least - 1e-3 < lower <= least + 1e-15 <= upper + 2e-15, objective)

    def test_an_optimum_may_lie_beside_the_face_where_entropy_is_undefined(self):
        summary, _ = self.solve("variables p[4] in [0, 1]; minimize -sum(i = 1:4, p(i)*ln(p(i)));"
                                "constraints sum(p) = 1; sum(i = 1:4, i*p(i)) = 2.5; end")
        self.assertAlmostEqual(summary["optimum"][1], math.log(4) - 0.75 * math.log(3), 3)
        self.assertLess(summary["nodes"], 1000)

    def test_a_rounded_value_can_equal_a_decimal(self):
        summary, _ = self.solve("variables x in [0, 9]; constraints round(x, 2) = 1.23; end")
        self.assertAlmostEqual(summary["volume"]["inner"], 0.01, 6)

    def test_entropy_terms_stay_undefined_from_zero_down(self):
        for term in ("x*ln(x)", "x^2*ln(x)", "x^3*ln(x)", "x*ln(x^3)", "x*ln(1/x)", "x^x"):
            text = f"variables x in [-1, 0]; constraints {term} <= 9; end"
            self.assertEqual(self.summary("solve", "-", input=text)["status"], "infeasible", term)

    def test_a_model_may_use_the_words_as_names(self):
        for word in UNRESERVED + ["If", "NORM"]:
            for text in (
                    f'variables {word} in [0, 9]; constraints {word}: ({word} + "{word}" = 4); end',
                    f'variables "{word}"[1] in [0, 9]; constraints ({word}(1) = 2); end',
                    f"constants {word} = 2; variables x; constraints x = {word}; end",
                    f"function {word}({word}_) return 2*{word}_; end "
                    f"variables x; constraints ({word}(x)) = 4; end",
                    f"variables x; constraints for {word} = 2:2; ({word} = x); end end",
                    f"variables x; constraints {word} = x - 2; {word} = 0; end"):
                self.run_program("solve", "-", "--boxes", "m.csv", input=text)
                self.assertEqual([box[1:] for box in read_boxes(self.folder / "m.csv")], [(2, 2)])

    def test_a_printed_model_keeps_a_name_apart_from_its_function(self):
        text = "variables log2 in [1, 9]; minimize 1; constraints \\log2(log2) = LOG2(8); end"
        _, boxes = self.solve(text, "--objective-as-variable")
        self.assertEqual([box[1:3] for box in boxes], [(8, 8)])
