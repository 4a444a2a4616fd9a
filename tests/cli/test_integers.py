"""Integers without bounds, or with bounds past 2^53."""
import itertools
import math

from test_runs import RunTest

NATURAL = "x integer in [0, oo]; y integer in [0, oo];"
WHOLE = "x integer; y integer;"
PELL = f"{NATURAL} constraints x^2 - 2*y^2 = 1;"


class Unbounded(RunTest):
    def model(self, text):
        (self.folder / "m.mbx").write_text(f"variables {text} end")
        return "m.mbx"

    def solve(self, text, *words):
        return self.boxes("solve", self.model(text), *words)

    def points(self, boxes):
        return [box[1::2] for box in boxes if box[0] == "inner" and box[1::2] == box[2::2]]

    def test_the_constraints_bound_them(self):
        for text, count in [(f"{NATURAL} constraints 3*x + 5*y = 47;", 3),
                            (f"{WHOLE} constraints x*y = 12;", 12),
                            ("x; y; constraints x^2 + y^2 = 25; integer(x); integer(y);", 12),
                            ("x integer in [-1e30, 1e30]; constraints x^2 = 1e18;", 2)]:
            boxes = self.solve(text)
            self.assertEqual((len(self.points(boxes)), len(boxes)), (count, count), text)

    def test_what_cannot_be_removed_is_one_wide_box(self):
        for words in ([], ["--search", "bfs"], ["--search", "dbt"], ["--threads", 3]):
            *solutions, tail = self.solve(PELL, *words)
            self.assertEqual([x for x, _ in self.points(solutions)][:7],
                             [1, 3, 17, 99, 577, 3363, 19601])
            self.assertEqual((tail[0], tail[2], tail[4]), ("undecided", math.inf, math.inf))
            self.assertLessEqual(tail[1], 665857)
            self.assertEqual(len(self.points(solutions)), len(solutions))

    def test_the_search_passes_the_horizon_only_where_that_is_cheap(self):
        boxes = self.solve("n integer; constraints n^2 - 3e9*n + 2e18 = 0;")
        self.assertEqual(self.points(boxes), [(1e9,), (2e9,)])
        boxes = self.solve("n integer in [0, oo]; constraints abs(n) - n = 1;")
        self.assertLessEqual(len(boxes), 1)

    def test_a_tail_may_be_inner(self):
        self.assertEqual(self.solve("n integer; constraints n != 5;", "--snapshot", "run"),
                         [("inner", -math.inf, 4), ("inner", 6, math.inf)])
        self.run_program("verify", "run")
        self.run_program("plot", "run", "-o", "run.svg")

    def test_a_tail_is_never_taken_for_one_value(self):
        for constraint in ("n = 2^60 + 1", "n - 2^53 = 1", "(-1)^n = 1", "n/2 = floor(n/2)"):
            boxes = self.solve(f"n integer in [2^53, oo]; constraints {constraint};")
            self.assertEqual([box[0] for box in boxes], ["undecided"], constraint)
            self.assertLess(boxes[0][1], boxes[0][2])

    def test_no_value_near_a_tail_is_lost_or_claimed(self):
        edge = 2**53
        for sign, start, offset in itertools.product((1, -1), (edge - 9, 0), range(-3, 6)):
            domain = f"[{start}, oo]" if sign > 0 else f"[-oo, {-start}]"
            limit = edge + offset
            boxes = self.solve(f"n integer in {domain}; constraints {sign}*n <= {limit};")
            for n in range(edge - 9, edge + 9):
                kinds = {kind for kind, lo, hi in boxes if lo <= sign * n <= hi}
                self.assertTrue(kinds if n <= limit else "inner" not in kinds, (limit, n, boxes))

    def test_an_inner_piece_keeps_the_bounds_of_its_box(self):
        for kind, _, x, _, y in self.solve(f"{NATURAL} constraints x <= 1e20; y <= 3; x >= y^2;"):
            self.assertTrue(kind == "inner" and x <= 1e20 and y <= 3)

    def test_reals_are_not_split_in_a_tail(self):
        boxes = self.solve("n integer in [2^53, oo]; x in [0, 1]; constraints x = sin(n)^2;")
        self.assertEqual(len(boxes), 1)

    def test_objectives(self):
        for text, best in [
                (f"{NATURAL} maximize 10*x + 13*y; constraints 5*x + 7*y <= 103;", 203),
                (f"{NATURAL} minimize x + y; constraints 7*x - 11*y = 1; x >= 1e7;", 16363651),
                ("n integer; minimize n^2 - 7*n;", -12),
                ("n integer in [1e17, 1e30]; minimize n; constraints n >= 1e20;", 1e20)]:
            lo, hi = self.summary("solve", self.model(text))["optimum"]
            self.assertTrue(lo <= best <= hi and hi - lo <= 1e-4 * abs(best), (text, lo, hi))
        endless = self.model(f"{NATURAL} maximize x + y; constraints x - y <= 3;")
        self.assertTrue(self.summary("solve", endless)["unbounded"])

    def test_why_finds_a_small_solution_or_ends(self):
        def why(text):
            return self.summary("why", self.model(text))
        self.assertLess(abs(why(f"{WHOLE} constraints 7*x = 11*y + 1;")["solution"]["x"][0]), 100)
        self.assertEqual(why(f"{NATURAL} constraints 3*x + 5*y = 7;")["status"], "infeasible")
        self.assertNotEqual(why(f"{WHOLE} constraints 2*x = 2*y + 1;")["status"], "feasible")

    def test_samples_are_single_values(self):
        line = self.model(f"{WHOLE} constraints 7*x = 11*y + 1;")
        points = self.points(self.boxes("sample", line, "-n", 5))
        self.assertEqual([7 * x - 11 * y for x, y in points], [1] * 5)
        huge = self.model("n integer in [1e20, 1e30]; constraints n >= 5;")
        self.assertEqual(len(self.points(self.boxes("sample", huge, "-n", 5))), 5)

    def test_a_run_in_pieces_is_the_whole_run(self):
        whole = self.solve(PELL)
        self.solve(PELL, "--snapshot", "run", "--max-nodes", 20)
        self.assertEqual(self.boxes("resume", "run"), whole)
        self.run_program("verify", "run")

    def test_the_other_dialects(self):
        for name, text in [("m.rp", "Variables n integer in [0, 1e30]; Constraints n*n == 49;"),
                           ("m.abs", "init { int n = [0; oo]; } constraints { n*n = 49; }")]:
            (self.folder / name).write_text(text)
            self.assertEqual(self.boxes("solve", name), [("inner", 7, 7)])
