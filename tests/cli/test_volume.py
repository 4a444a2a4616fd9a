"""The command volume."""
import math

from program import ProgramTest

BALL = "variables x[3] in [-2, 2]; constraints sum(i=1:3, x(i)^2) <= 1; end"
SQUARE = "variables x in [0, 1]; y in [0, 1]; constraints {}; end"


def check_ball(test, summary, gap=None):
    lo, hi = summary["enclosure"]
    test.assertTrue(lo < 4 * math.pi / 3 < hi, summary)
    test.assertEqual(summary["status"], "complete" if gap else "stopped")
    test.assertLessEqual(hi - lo, (gap or 1) * hi)


class Volume(ProgramTest):
    def volume(self, model, *words):
        return self.summary("volume", "-", *words, input=model)

    def text(self, model, *words):
        return self.run_program("volume", "-", *words, input=model).stdout

    def test_a_run_is_stopped_exported_resumed_and_narrowed(self):
        stopped = self.volume(BALL, "--max-nodes", 1000, "--snapshot", "run")
        check_ball(self, stopped)
        self.assertEqual(self.summary("export", "run")["enclosure"], stopped["enclosure"])
        resumed = self.summary("resume", "run")
        check_ball(self, resumed, 1e-2)
        self.assertEqual(resumed["enclosure"], self.volume(BALL)["enclosure"])
        check_ball(self, self.summary("resume", "run", "--gap", 2e-3), 2e-3)
        check_ball(self, self.summary("export", "run"), 2e-3)
        self.assertLess((self.folder / "run").stat().st_size, 10**6)

    def test_the_estimate_serves_where_the_proof_is_wide(self):
        ball = "variables x[9] in [-1, 1]; constraints sum(i=1:9, x(i)^2) <= 1; end"
        summary = self.volume(ball, "--max-nodes", 30000)
        error = abs(summary["estimate"] - math.pi**4.5 / math.gamma(5.5))
        self.assertLess(error, 4 * summary["standard_error"])
        self.assertLess(summary["standard_error"], 0.3)
        self.assertIn("no proof", self.text(ball, "--max-nodes", 30000))

    def test_integers_are_counted(self):
        model = "variables k integer in [-9, 9]; n integer; constraints k^2 + n^2 <= 25; end"
        self.assertEqual(self.volume(model)["enclosure"], [81, 81])

    def test_a_law_makes_it_a_probability(self):
        self.assertIn("The probability lies in [4.9067139",
                      self.text("variables x normal(1, 2); constraints x >= 61; end"))

    def test_a_set_with_no_volume_says_so(self):
        self.assertRegex(self.text(SQUARE.format("x^2 + y^2 = 1")), "(?s)have no volume.*'sample'")
        self.assertIn("may have no volume",
                      self.text(SQUARE.format("x <= y; y <= x"), "--max-nodes", 9999))
        self.assertEqual(self.volume(SQUARE.format("x + y >= 3"))["status"], "infeasible")

    def test_an_equation_may_have_volume(self):
        lo, hi = self.volume(SQUARE.format("floor(4*x) = floor(4*y)"))["enclosure"]
        self.assertTrue(0.24 < lo <= 0.25 <= hi)

    def test_a_gap_that_no_search_can_close_ends_the_run(self):
        summary = self.volume(SQUARE.format("x <= [0.4, 0.6]*y"))
        self.assertEqual(summary["reason"], "precision-limit")
        self.assertTrue(0.19 < summary["enclosure"][0] <= 0.2 and 0.3 <= summary["enclosure"][1])
        self.assertIn("infinite", self.text("variables x; y; constraints x*y <= 1; end"))

    def test_what_has_no_meaning_is_refused(self):
        for words in (["--boxes", "b.csv"], ["--search", "bfs"], ["-n", 3], ["--components"]):
            self.run_program("volume", "-", *words, input=BALL, status=2)
        refusal = self.run_program("volume", "-", status=2,
                                   input="variables x normal(0, 1); u; constraints x <= u; end")
        self.assertIn("'u' is uniform on its domain", refusal.stderr)
