"""What a stopped paving says, and --scale."""
import math
import re

from program import ProgramTest, example, read_boxes

DISC = "variables x in [-2, 2]; y in [-2, 2]; constraints x^2 + y^2 <= 1; end"
ELLIPSE = ("variables x in [-2000, 2000]; y in [-0.002, 0.002]; "
           "constraints (x/1000)^2 + (1000*y)^2 <= 1; end")


class Stopped(ProgramTest):
    def test_people_get_true_bounds_and_the_hull(self):
        text = self.run_program("solve", "-", "--max-nodes", 300, input=DISC).stdout
        lower, upper = map(float, re.search(r"lies in \[(.*), (.*)\]\.", text).groups())
        self.assertTrue(0 < lower < math.pi < upper)
        self.assertIn("The hull of what is left: x in [-1, 1], y in [-1, 1]", text)
        self.assertNotIn("settled", text)

    def test_a_manifold_gets_finer_everywhere_also_after_a_resume(self):
        words = ["--max-nodes", 100000, "--threads", 1]
        first = self.summary("solve", example("circle"), "--eps", 1e-7, "--snapshot", "run", *words)
        self.assertNotIn("volume_bounds", first)
        self.assertIn("settled", first)
        exported = self.summary("export", "run", "--boxes", "out.csv")
        boxes = read_boxes(self.folder / "out.csv")
        self.assertEqual(first["hull"], [[min(b[i] for b in boxes), max(b[i + 1] for b in boxes)]
                                         for i in (1, 3)])
        self.assertAlmostEqual(first["widest_pending"], max(
            max(b[2] - b[1], b[4] - b[3]) for b in boxes if b[0] == "pending"))
        for key in "hull", "widest_pending":
            self.assertEqual(exported[key], first[key])
        second = self.summary("resume", "run", "--eps", 5e-8, *words)
        self.assertLess(second["widest_pending"], min(first["widest_pending"], 1e-3))

    def test_a_set_thinner_than_eps_gets_a_proved_solution(self):
        model = ("variables x in [-2, 2]; y in [-2, 2]; "
                 "constraints (x - 0.3)^2 + (y - 0.7)^2 <= 1e-12; end")
        summary = self.summary("solve", "-", input=model)
        self.assertEqual(summary["boxes"]["inner"] + summary["boxes"]["certified"], 0)
        self.assertLess(math.dist([side[0] for side in summary["solution"]], (0.3, 0.7)), 1e-6)
        text = self.run_program("solve", "-", input=model).stdout
        self.assertIn("a local search proved a solution", text)
        self.assertNotIn("No solution was proved", text)

    def test_a_near_miss_is_no_solution(self):
        model = ("variables x in [0, 1]; y in [0, 1]; "
                 "constraints sin(x*y)^2 + cos(x*y)^2 >= 1 + 1e-13; end")
        self.assertNotIn("solution", self.summary("solve", "-", "--eps", 0.2, input=model))


class Scale(ProgramTest):
    def test_eps_is_a_share_of_each_domain(self):
        self.summary("solve", "-", "--scale", "--eps", 0.02, "--snapshot", "run", input=ELLIPSE)
        summary = self.summary("resume", "run", "--eps", 0.01, "--boxes", "out.csv")
        self.assertLess(summary["volume_bounds"][1] - summary["volume_bounds"][0], 0.3)
        self.assertFalse(any(cluster["wide"] for cluster in summary["clusters"]))
        undecided = [b for b in read_boxes(self.folder / "out.csv") if b[0] == "undecided"]
        self.assertTrue(10 < max(b[2] - b[1] for b in undecided) <= 40.001)
        self.assertTrue(1e-5 < max(b[4] - b[3] for b in undecided) <= 4.001e-5)

    def test_what_cannot_be_scaled_is_refused(self):
        self.summary("solve", "-", "--eps", 0.5, "--snapshot", "run", input=DISC)
        for words, model, message in (
                (["solve", "-"], "variables x; constraints x <= 1; end", "'x' is unbounded"),
                (["solve", example("spring")], "", "objective"),
                (["resume", "run"], "", "began without --scale")):
            result = self.run_program(*words, "--scale", input=model, status=2)
            self.assertIn(message, result.stderr)
