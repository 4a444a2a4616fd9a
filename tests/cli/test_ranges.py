"""The command ranges."""
import signal
import time

from program import ProgramTest, read_boxes

# x and y reach 2, and their product goes from -3 to 1.
ELLIPSE = """variables x in [-9, 9]; y in [-9, 9]; maximize x;
    constraints p = x*y; both = (x + y; 2*x); x^2 + x*y + y^2 = 3; end"""
ENDS = {"x": (-2, 2), "y": (-2, 2), "p": (-3, 1), "both(1)": (-2, 2), "both(2)": (-4, 4)}
# Intervals cannot see that the sides are equal, so no solution is proved and few boxes refuted.
ENDLESS = """variables v[9] in [0, 1]; constraints
    sin(sum(i=1:9, v(i)))^2 + cos(sum(i=1:9, v(i)))^2 = 1 + 1e-13; end"""


def check_ellipse(test, summary, gap=None):
    for name, found in summary["ranges"].items():
        for end, truth in zip(("lower", "upper"), ENDS[name]):
            lo, hi = found[end]
            test.assertTrue((lo is None or lo <= truth) and (hi is None or truth <= hi), found)
            if gap:
                test.assertLessEqual(hi - lo, gap * (ENDS[name][1] - ENDS[name][0]))
                test.assertTrue(found[f"{end}_closed"])
                test.assertEqual(len(found[f"{end}_solution"]), 2)
    test.assertEqual(summary["status"], "complete" if gap else "stopped")


class Ranges(ProgramTest):
    def ranges(self, model, *words):
        return self.summary("ranges", "-", *words, input=model)

    def text(self, model, *words):
        return self.run_program("ranges", "-", *words, input=model).stdout

    def test_all_variables_by_default_and_no_objective(self):
        summary = self.ranges(ELLIPSE)
        self.assertEqual(list(summary["ranges"]), ["x", "y"])
        self.assertNotIn("optimum", summary)
        check_ellipse(self, summary, 1e-2)

    def test_vars_picks_abbreviations_vectors_and_entries(self):
        summary = self.ranges(ELLIPSE, "--vars", "both(2), p, y, both", "--gap", 1e-3)
        self.assertEqual(list(summary["ranges"]), ["both(2)", "p", "y", "both(1)"])
        check_ellipse(self, summary, 1e-3)
        warnings = self.run_program("ranges", "-", "--vars", "p", input=ELLIPSE).stderr
        self.assertNotIn("'p' is not", warnings)
        self.assertIn("'both' is not", warnings)

    def test_a_run_is_stopped_exported_resumed_narrowed_and_verified(self):
        stopped = self.ranges(ELLIPSE, "--vars", "x,p", "--max-nodes", 3, "--snapshot", "run")
        check_ellipse(self, stopped)
        self.assertEqual(self.summary("export", "run")["ranges"], stopped["ranges"])
        check_ellipse(self, self.summary("resume", "run"), 1e-2)
        narrow = self.summary("resume", "run", "--gap", 1e-6, "--boxes", "boxes.csv")
        check_ellipse(self, narrow, 1e-6)
        self.assertEqual(self.summary("export", "run")["ranges"], narrow["ranges"])
        kinds = [box[0] for box in read_boxes(self.folder / "boxes.csv")]
        self.assertEqual(self.summary("verify", "run")["certified"], kinds.count("certified"))
        self.assertGreaterEqual(kinds.count("certified"), 4)
        self.assertIn("start a new run",
                      self.run_program("resume", "run", "--vars", "y", status=2).stderr)

    def test_a_signal_leaves_enclosures(self):
        (self.folder / "m.mbx").write_text(ENDLESS)
        process = self.start("ranges", "m.mbx", "--snapshot", "run", "--time-limit", 100)
        while not (self.folder / "run").exists() and process.poll() is None:
            time.sleep(0.005)
        process.send_signal(signal.SIGINT)
        self.assertIn("Stopped by a signal with 18 of 18 ends", process.communicate(timeout=120)[0])
        self.assertEqual(self.summary("export", "run")["ranges"]["v(1)"]["lower"], [0, None])

    def test_a_search_that_ends_short_of_the_gap_is_not_complete(self):
        model = "variables x in [0, 1]; constraints sin(x)^2 + cos(x)^2 = 1; x in [pi/8, pi/4]; end"
        summary = self.ranges(model, "--eps", 1e-3, "--max-nodes", 10**5)
        self.assertEqual((summary["status"], summary["reason"]), ("stopped", "precision-limit"))
        self.assertIn("The search ended with 2 of 2 ends short", self.text(model, "--eps", 1e-3))
        self.assertEqual(self.ranges(model, "--tolerance", 1e-6)["status"], "complete")

    def test_an_unbounded_end_leaves_the_other_sharp(self):
        model = "variables x; y; constraints x >= y^2 + y + 5.25; end"
        found = self.ranges(model, "--vars", "x", "--max-nodes", 10**5)["ranges"]["x"]
        self.assertTrue(4.9 < found["lower"][0] <= 5 <= found["lower"][1] < 5.1, found)
        self.assertTrue(found["upper"][0] > 1e100 and found["upper"][1] is None, found)

    def test_a_range_may_be_one_point(self):
        summary = self.ranges("variables x; constraints x^2 = 2; x > 0; end", "--snapshot", "run")
        self.assertEqual(summary["status"], "complete")
        self.assertTrue(self.summary("verify", "run")["verified"])

    def test_an_infeasible_model_has_no_ranges(self):
        model = "variables x; constraints x^2 <= -1; end"
        self.assertEqual(self.ranges(model)["status"], "infeasible")
        self.assertIn("no ranges", self.text(model))

    def test_it_says_where_an_expression_may_be_undefined(self):
        model = "variables x in [-1, 4]; constraints r = sqrt(x); s = sqrt(x + 2); x <= 9; end"
        self.assertIn("solutions at which r is defined", self.text(model, "--vars", "x,r,s"))

    def test_refusals(self):
        for words, message in ((["ranges", "-", "--vars", "z"], "no variable or abbreviation 'z'"),
                               (["ranges", "-", "--vars", "x,"], "no variable or abbreviation ''"),
                               (["ranges", "-", "--search", "dbt"], "no explanations"),
                               (["solve", "-", "--ranges"], "a command of its own")):
            self.assertIn(message, self.run_program(*words, status=2, input=ELLIPSE).stderr)
