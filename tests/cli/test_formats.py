"""Models in other languages, and their names in the outputs."""
import csv

from program import ROOT, ProgramTest

CLASH = "# none\nVariables\n  x in [0, 9];\nConstraints\n  x >= 5,\n  x <= 8,\n  x <= # four\n 4;"


class Formats(ProgramTest):
    def test_the_extension_picks_the_reader_and_format_overrides_it(self):
        (self.folder / "m.RP").write_text(CLASH)
        self.assertEqual(self.summary("solve", "m.RP")["status"], "infeasible")
        self.assertEqual(self.summary("solve", "-", "--format", "realpaver", input=CLASH)["status"],
                         "infeasible")
        self.run_program("solve", "m.RP", "--format", "minibex", status=2)

    def test_why_cites_the_lines_as_written(self):
        (self.folder / "m.rp").write_text(CLASH)
        self.assertEqual(self.summary("why", "m.rp", "--assume", "x >= 0")["conflict"],
                         ["c1", "c3"])
        self.assertRegex(self.run_program("why", "m.rp").stdout, r"line 7 +c3: x <= 4")

    def test_a_run_keeps_the_changed_model(self):
        (self.folder / "m.abs").write_text("init{real x = [0; 1]} objective{x^2}")
        self.run_program("solve", "m.abs", "--objective-as-variable", "--snapshot", "run",
                         "--max-nodes", 3)
        (self.folder / "m.abs").unlink()
        summary = self.summary("resume", "run")
        self.assertEqual((summary["status"], summary["variables"]), ("complete", ["x", "objvar"]))
        self.assertNotIn("optimum", summary)
        self.run_program("verify", "run")

    def test_a_run_file_is_not_taken_for_a_model(self):
        result = self.run_program("solve", ROOT / "tests/fixtures/roots-v1.run", status=2)
        self.assertIn("boxwood resume", result.stderr)

    def test_names_stay_text(self):
        names = ["=1+cmd|'a'!A0", " @a", "-b;+c", "d,\\e"]
        model = "variables " + "".join(f'"{name}" in [0, 1];' for name in names)
        self.assertEqual(self.summary("solve", "-", input=model)["variables"], names)
        lines = self.run_program("solve", "-", "--boxes", "-", input=model).stdout.splitlines()
        self.assertEqual(next(csv.reader(lines))[1::2],
                         ["'=1+cmd|'a'!A0_lo", "' @a_lo", "'-b;'+c_lo", "d,\\e_lo"])

    def integers(self, text, kind):
        """The solutions of a model in one integer, which must all be proved."""
        rows = list(csv.reader(self.run_program("solve", "-", "--format", kind, "--boxes", "-",
                                                input=text).stdout.splitlines()))[1:]
        self.assertLessEqual({row[0] for row in rows}, {"inner", "certified"}, text)
        return sorted(n for _, lo, hi in rows for n in range(int(lo), int(hi) + 1))

    def test_a_conditional_holds_where_its_guard_is_undefined(self):
        fails_at = {"sqrt(x) >= 1": [1], "log(x) <= 5": [1], "2/x == 1": [],
                    "1/x <= 9": [-2, -1, 1],
                    "x^-2 >= 0": [-2, -1, 1], "x^1.5 >= -1": [0, 1], "sqrt(x) in [-1, 9]": [0, 1],
                    "sqrt(1/x) >= 0": [1], "s >= 0": [0, 1], "f(-x) >= 0": [-2, -1, 0],
                    "asin(x) <= 9": [-1, 0, 1], "atanh(x) <= 9": [0], "acosh(x) >= -1": [1],
                    "tan(x) <= 99": [-2, -1, 0, 1], "atan2(x, x) <= 9": [-2, -1, 1],
                    "0*sqrt(x) == 0": [0, 1], "sqrt(-1) <= x": [], "holds*sqrt(x) >= 1": [1],
                    "piecewise(x, {[-2, -1]: sqrt(x) >= 0, [0, 1]: 1/x >= 0})": [1]}
        for guard, points in fails_at.items():
            text = ("Constants holds = 1; Variables x integer in [-2, 2]; Aliases s = sqrt(x);"
                    f"Functions f(a) = sqrt(a); Constraints {guard} -> x == 2;")
            self.assertEqual(self.integers(text, "rp"),
                             [n for n in range(-2, 3) if n not in points], guard)

    def test_a_formula_and_the_negation_of_holds_divide_the_domain(self):
        for formula in ("not sqrt(x) > 1", "not (1/x > 0 or not ln(x + 2) >= 0)", "2/x != 2",
                        "chi(x, sqrt(x + 1), 1/(x - 1)) >= 0", "element(x, (1, 2)) >= 0",
                        "sqrt(x) >= 1 => 1/(x - 2) < 0", "not holds(sqrt(x) >= 1)",
                        "x^(x + 1) >= 0", "x^(x - 1) <= 0", "x^x >= 1", "x^(x/2) >= 0"):
            plain, held, rest = (
                self.integers(f"variables x integer in [-2, 2]; constraints {form}; end", "mbx")
                for form in (formula, f"holds({formula})", f"not holds({formula})"))
            self.assertEqual((held, sorted(held + rest)), (plain, [-2, -1, 0, 1, 2]), formula)

    def test_a_sign_that_ibex_reads_in_another_way_draws_a_warning(self):
        differ = {"12/-2*3": -18, "12/-2/3": -2, "12/+2*3": 18, "12/-2^2*3": -9, "2^-1*4": 2,
                  "2^+3/4": 2, "12/--2*3": 18, "((1; 2)*-(1; 1)*(1; 1))(1)": -3}
        agree = {"12/-2": -6, "12/(-2)*3": -18, "12*-2/3": -8, "-12/2*3": -18, "12/-2 + 3": -3,
                 "4*2^-1": 2, "4*2^(-1)*3": 6, "1 - -2*3": 7}
        for expression, value in {**differ, **agree}.items():
            text = f"variables x integer in [-99, 99]; constraints x = {expression}; end"
            self.assertEqual(self.integers(text, "mbx"), [value])
            warnings = self.run_program("solve", "-", input=text).stderr
            self.assertEqual(warnings.count("Ibex reads"), expression in differ, expression)

    def test_another_language_draws_no_such_warning(self):
        total = "12/-2*3 + 2^-1*4 + 8/-2^-1/2"
        for kind, text in (("rp", f"Variables x integer in [-99, 99]; Constraints x == {total};"),
                           ("abs", f"init{{int x = [-99; 99]}} constraints{{x = {total}}}")):
            self.assertEqual(self.integers(text, kind), [-24])
            result = self.run_program("solve", "-", "--format", kind, input=text)
            self.assertEqual(result.stderr, "")

    def test_only_a_typo_in_the_added_text_refuses_it(self):
        (self.folder / "m.mbx").write_text("variables x; constraints x <= 12/-2*3; end")
        (self.folder / "m.rp").write_text("Variables x in [-99, 0] tol(1, 1);")
        for model in "m.mbx", "m.rp":
            self.assertEqual(self.summary("why", model, "--assume", "x = 12/-2*3")["status"],
                             "feasible")
            self.assertIn("assume:1:8: a^b^c",
                          self.run_program("why", model, "--assume", "x = 2^3^2", status=2).stderr)
