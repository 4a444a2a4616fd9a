"""Quantifiers, counts and projections as a user meets them, on models with known answers."""
import math

from program import ProgramTest, example, read_boxes

# Its tip covers the ring between the radii 1 and 3.
ARM = """variables x in [-4, 4]; a in [-4, 4]; y in [-4, 4]; b in [-4, 4];
constraints 2*cos(a) + cos(a + b) = x; 2*sin(a) + sin(a + b) = y; end"""
# The disc of radius 1, as the meet of its tangents' half-planes.
DISC = """variables x in [-2, 2]; y in [-2, 2]; {}
constraints tangents: forall t in [-pi, pi]: x*cos(t) + y*sin(t) <= 1; {} end"""
READINGS = """constants r[7] = (1.0; 1.1; 7; 0.9; 1.05; -3; 0.95);
variables x in [-10, 10]; {} constraints agree: {}; end"""


def corners(box):
    return [(x, y) for x in box[1:3] for y in box[3:5]]


class QuantifierTest(ProgramTest):
    def write(self, text):
        (self.folder / "m.mbx").write_text(text)

    def assert_encloses(self, bounds, value, width):
        self.assertTrue(bounds[0] <= value <= bounds[1] <= bounds[0] + width, bounds)

    def assert_paves_ring(self, name):
        boxes = read_boxes(self.folder / name)
        for box in boxes:
            if box[0] == "inner":
                self.assertTrue(all(1 <= math.hypot(*point) <= 3 for point in corners(box)), box)
        for k in range(60):
            x, y = [(1.0001, 2, 2.9999)[k % 3] * f(k) for f in (math.cos, math.sin)]
            self.assertTrue(any(b[1] <= x <= b[2] and b[3] <= y <= b[4] for b in boxes), (x, y))
        return sorted(boxes)


class Projections(QuantifierTest):
    def test_a_projection_has_its_own_variables_and_proved_inner_boxes(self):
        self.write(ARM)
        summary = self.summary("solve", "m.mbx", "--vars", "y,x", "--eps", 0.2,
                               "--boxes", "b.csv", "--snapshot", "run")
        self.assertEqual(summary["variables"], ["x", "y"])
        self.assert_encloses(summary["volume_bounds"], 8 * math.pi, 12)
        self.assert_paves_ring("b.csv")
        self.run_program("verify", "run")
        self.run_program("plot", "run", "-o", "ring.svg")

    def test_threads_and_stops_do_not_change_it(self):
        self.write(ARM)
        words = ["solve", "m.mbx", "--vars", "x,y", "--eps", 0.2]
        self.run_program(*words, "--threads", 1, "--boxes", "whole.csv")
        self.run_program(*words, "--threads", 3, "--max-nodes", 300, "--snapshot", "run",
                         "--boxes", "part.csv")
        self.assertIn("pending", {box[0] for box in self.assert_paves_ring("part.csv")})
        self.run_program("resume", "run", "--boxes", "rest.csv")
        self.assertEqual(self.assert_paves_ring("rest.csv"), self.assert_paves_ring("whole.csv"))

    def test_it_can_be_refined(self):
        self.write(ARM)
        coarse = self.summary("solve", "m.mbx", "--vars", "x,y", "--eps", 0.5, "--snapshot", "run")
        fine = self.summary("resume", "run", "--eps", 0.15, "--boxes", "b.csv")
        self.assertGreater(fine["volume_bounds"][0], coarse["volume_bounds"][0])
        self.assert_paves_ring("b.csv")
        self.run_program("verify", "run")

    def test_hidden_variables_need_no_bounds(self):
        self.write("variables x in [-5, 5]; y; z; constraints y = x^2; z = y + y^3; z <= 10; end")
        summary = self.summary("volume", "m.mbx", "--vars", "x")
        self.assert_encloses(summary["enclosure"], 2 * math.sqrt(2), 0.03)
        self.assertAlmostEqual(summary["estimate"], 2 * math.sqrt(2), delta=2e-3)

    def test_parts_that_are_apart_may_project_on_one(self):
        self.write("variables x in [0, 1]; y in [-2, 2]; constraints y^2 = 1 + x; end")
        for words, count in ([], 2), (["--vars", "x"], 1), (["--vars", "y"], 2):
            self.assertEqual(self.summary("components", "m.mbx", *words)["at_least"], count)

    def test_a_grid_gets_inner_boxes_through_its_equations(self):
        summary = self.summary("solve", example("grid9"), "--vars", "P2,P3", "--max-nodes", 60,
                               "--threads", 1, "--snapshot", "run")
        self.assertGreater(summary["boxes"]["inner"], 0)
        self.assert_encloses(summary["volume_bounds"], 4.12, 8)
        self.run_program("verify", "run")


class OtherJobs(QuantifierTest):
    def test_the_workspaces_of_the_examples(self):
        for name, area in ("dextrous", 5.25913926), ("reachable", 39.675):
            found = self.summary("volume", example(name), "--gap", 2e-2)
            self.assert_encloses(found["enclosure"], area, area / 40)

    def test_an_optimum(self):
        self.write(DISC.format("maximize x + y;", ""))
        self.assert_encloses(self.summary("solve", "m.mbx")["optimum"], math.sqrt(2), 2e-4)

    def test_the_least_worst_case(self):
        """The best line beside t^2 on [0, 1] misses it by 1/8."""
        self.write("variables a in [-9, 9]; b in [-9, 9]; z in [0, 9]; minimize z; constraints "
                   "forall t in [0, 1]: abs(t^2 - a*t - b) <= z; end")
        self.assert_encloses(self.summary("solve", "m.mbx", "--snapshot", "run")["optimum"],
                             0.125, 2e-4)
        self.run_program("verify", "run")

    def test_ranges(self):
        self.write(DISC.format("", ""))
        for found in self.summary("ranges", "m.mbx")["ranges"].values():
            self.assert_encloses(found["lower"], -1, 1e-3)
            self.assert_encloses(found["upper"], 1, 1e-3)

    def test_samples(self):
        self.write(DISC.format("", "y = x^3;"))
        self.run_program("sample", "m.mbx", "-n", 20, "--boxes", "s.csv", "--snapshot", "run")
        samples = read_boxes(self.folder / "s.csv")
        self.assertEqual([box[0] for box in samples], ["certified"] * 20)
        self.assertTrue(all(math.hypot(box[1], box[3]) <= 1 + 1e-5 for box in samples))
        self.assertGreater(max(box[1] for box in samples) - min(box[1] for box in samples), 1.2)
        self.run_program("verify", "run")

    def test_a_conflict(self):
        self.write(DISC.format("", "idle: x >= -1; far: x + y >= 1.5;"))
        self.assertEqual(self.summary("why", "m.mbx")["conflict"], ["tangents", "far"])


class Outliers(QuantifierTest):
    def outliers(self, count, *words, objective=""):
        self.write(READINGS.format(objective, count))
        return self.summary("solve", "m.mbx", *words)["outliers"]

    def test_only_terms_that_fail_everywhere_are_named(self):
        self.assertEqual(self.outliers("atleast(5, i = 1:7, abs(x - r(i)) <= 0.2)"),
                         [{"constraint": "agree", "terms": [3, 6], "of": 7, "hold": False}])
        self.assertEqual(self.outliers("atleast(1, i = 1:7, abs(x - r(i)) <= 0.2)")[0]["terms"], [])

    def test_terms_go_by_their_counter(self):
        self.assertEqual(self.outliers("atleast(4, i = 2:7, abs(x - r(i)) <= 0.2)")[0]["terms"],
                         [3, 6])

    def test_at_most_names_those_that_hold(self):
        self.assertEqual(self.outliers("atmost(2, i = 1:7, abs(x - r(i)) > 0.2)"),
                         [{"constraint": "agree", "terms": [3, 6], "of": 7, "hold": True}])

    def test_with_an_objective_they_fail_at_the_optimum(self):
        found = self.outliers("atleast(1, i = 1:7, abs(x - r(i)) <= 0.2)", objective="maximize x;")
        self.assertEqual(found[0]["terms"], [1, 2, 4, 5, 6, 7])

    def test_a_stopped_run_claims_no_more_than_it_knows(self):
        self.write("variables x in [-9, 9]; y in [-9, 9]; constraints "
                   "atleast(2, x^2 + y^2 <= 1, x*y >= 0.4, (x - 5)^2 + y^2 <= 1, x > 20); end")
        for nodes in 1, 5, 50, 10**5:
            found = self.summary("solve", "m.mbx", "--eps", 0.05, "--max-nodes", nodes)
            self.assertEqual(found["outliers"][0]["terms"], [4])


class Mistakes(QuantifierTest):
    def test_each_names_its_place_and_cause(self):
        deep = "".join(f"forall a{i} in [0, 1]: exists b{i} in [0, 1]: " for i in range(5))
        deep += "sin(" + "".join(f"a{i}*b{i}*" for i in range(5)) + "x) <= 0.5"
        for text, cause in (("forall t in [0, oo]: x <= t", "'t' must be bounded"),
                            ("forall t in [0, x]: x <= t", "must be a constant"),
                            ("forall x in [0, 1]: x <= 1", "'x' is already declared"),
                            ("forall t: x <= t", "expected 'in' and a domain"),
                            ("forall t in [0, 1] x <= t", "expected ':' and a formula"),
                            ("(exists t in [0, 1]: x <= t) and t > 0", "unknown name 't'"),
                            ("atleast(x, x < 1, x > 0)", "number of terms must be a constant"),
                            ("atleast(1.5, x < 1, x > 0)", "must be an integer"),
                            ("if (forall t in [0, 1]: x <= t) then x = 0", "use '=>'"),
                            (deep, "nested more than 8 deep")):
            self.write(f"variables x in [0, 1];\nconstraints {text}; end")
            self.assertRegex(self.run_program("solve", "m.mbx", status=2).stderr,
                             rf"^m.mbx:2:\d+: .*{cause}")

    def test_a_projection_needs_variables_of_the_model(self):
        self.write(ARM)
        self.assertIn("no variable 'z'",
                      self.run_program("volume", "m.mbx", "--vars", "x,z", status=2).stderr)

    def test_the_new_words_still_serve_as_names(self):
        self.write("variables forall in [0, 9]; exists in [0, 9]; atleast in [0, 9]; "
                   "atmost in [0, 9]; constraints forall = 1; exists = 2*forall; "
                   "atleast = exists + 1; atmost = atleast^2; end")
        self.assertEqual(self.summary("solve", "m.mbx")["proved"][0]["box"],
                         [[1, 1], [2, 2], [3, 3], [9, 9]])
