"""Random quantified models against exact evaluation. TEST_SCALE multiplies the number of models,
and TEST_SEED is the seed of the first."""
import itertools
import math
import os
import random
import unittest
from fractions import Fraction

from program import ProgramTest, read_boxes
from quantified import Formulas, RealFormulas, text, truth_of

# With no objective, this only makes the solver print the model and work on that text.
PRINTED = ["--objective-as-variable"]
STRATEGIES = [[], [], [], *[PRINTED] * 5, ["--no-eliminate"], ["--no-presolve"],
              ["--isa", "portable"],
              *(["--search", word] for word in ("dfs", "bfs", "mdfs", "dmdfs")),
              *(["--split", word] for word in
                ("largest", "round-robin", "smear", "trisect", "multi", "multi-holes")),
              *(["--contract", word] for word in
                ("hc4", "box", "hc4,acid", "hc4,newton", "hc4,linear"))]


def holds_point(box, point):
    return all(box[1 + 2 * i] <= x <= box[2 + 2 * i] for i, x in enumerate(point))


class RandomModelTest(ProgramTest):
    def for_each_seed(self, usual, check):
        first = int(os.environ.get("TEST_SEED", 0))
        for seed in range(first, first + math.ceil(usual * float(os.environ.get("TEST_SCALE", 1)))):
            self.rng, self.model, self.words = random.Random(seed), "", ()
            with self.subTest(seed=seed):
                try:
                    check()
                except AssertionError as fault:
                    raise AssertionError(f"{fault}\n{self.words}\n{self.model}") from None

    def write_model(self, variables, formula):
        self.model = f"variables {variables}\nconstraints\n  {text(formula)};\nend\n"
        (self.folder / "m.mbx").write_text(self.model)

    def summary(self, *words):
        self.words = " ".join(map(str, words))
        return super().summary(*words)

    def pave(self, *words):
        """The sorted boxes, and whether the search finished."""
        summary = self.summary(*words, "--boxes", "boxes.csv")
        return sorted(read_boxes(self.folder / "boxes.csv")), summary["status"] != "stopped"

    def pave_and_verify(self, *words):
        result = self.pave("solve", "m.mbx", *words, "--snapshot", "m.run", "--overwrite")
        self.run_program("verify", "m.run", "--threads", 1)
        return result


class OverIntegers(RandomModelTest):
    DOMAINS = {"x": range(-3, 4), "y": range(-1, 4), "z": [0, 0.5, 2]}
    VARIABLES = "x integer in [-3, 3]; y integer in [-1, 3]; z in {0, 0.5, 2};"

    def draw_model(self, objective=""):
        """Returns the truth at each point."""
        formula = Formulas(self.rng).formula(list(self.DOMAINS), self.rng.randint(1, 4))
        self.write_model(self.VARIABLES + objective, formula)
        return {point: truth_of(formula, dict(zip(self.DOMAINS, map(Fraction, point))))
                for point in itertools.product(*self.DOMAINS.values())}

    def assert_agrees(self, truths, *words):
        boxes, _ = self.pave_and_verify(*words, "--threads", 1, *self.rng.choice(STRATEGIES))
        for point, (surely, exactly, possibly) in truths.items():
            kinds = [box[0] for box in boxes if holds_point(box, point)]
            is_proved = "inner" in kinds or "certified" in kinds
            self.assertLessEqual(len(kinds), 1, f"{point} is reported twice")
            self.assertTrue(kinds or not exactly, f"{point} is lost")
            self.assertTrue(exactly or not is_proved, f"{point} is no solution")
            self.assertTrue(is_proved or not surely, f"{point} is not proved")
            self.assertTrue(possibly or not kinds, f"{point} is not refuted")

    def assert_counts(self, truths, *words):
        lower, upper = self.summary("volume", "m.mbx", "--gap", 1e-9, "--threads", 1,
                                    *words)["enclosure"]
        surely, exactly, possibly = map(sum, zip(*truths.values()))
        self.assertTrue(lower <= exactly <= upper, f"{exactly} is outside [{lower}, {upper}]")
        self.assertTrue(surely <= math.ceil(lower) and math.floor(upper) <= possibly,
                        f"[{lower}, {upper}] is wider than [{surely}, {possibly}]")

    def test_pavings_and_volumes_are_exact(self):
        def check():
            truths = self.draw_model()
            self.assert_agrees(truths)
            self.assert_counts(truths)
        self.for_each_seed(25, check)

    def test_projections_are_exact(self):
        def check():
            truths, kept = self.draw_model(), self.rng.choice([[0], [1], [0, 1], [0, 2], [1, 2]])
            shadows = {}
            for point, truth in truths.items():
                shadows.setdefault(tuple(point[i] for i in kept), []).append(truth)
            shadows = {point: tuple(map(any, zip(*above))) for point, above in shadows.items()}
            names = ",".join(list(self.DOMAINS)[i] for i in kept)
            self.assert_agrees(shadows, "--vars", names)
            self.assert_counts(shadows, "--vars", names)
        self.for_each_seed(15, check)

    def test_optima_and_verdicts_are_exact(self):
        def check():
            truths = self.draw_model(" minimize x + 2*y - 4*z;")
            upper, least, lower = (min((x + 2 * y - 4 * z for (x, y, z), truth in truths.items()
                                        if truth[i]), default=math.inf) for i in range(3))
            optimum = [math.inf if end is None else end for end in
                       self.summary("solve", "m.mbx", "--threads", 1)["optimum"]]
            self.assertTrue(lower - 0.5 <= optimum[0] <= least <= optimum[1] <= upper + 0.5,
                            optimum)
            allowed = ["infeasible" if least == math.inf else "feasible"]
            allowed += ["unknown"] * (lower < upper == math.inf)
            self.assertIn(self.summary("why", "m.mbx", "--threads", 1)["status"], allowed)
        self.for_each_seed(10, check)


class OverReals(RandomModelTest):
    LIMITS = ["--eps", 0.25, "--max-nodes", 5000]

    def draw_point(self):
        return tuple(Fraction(self.rng.randint(-2 * n, 2 * n), n)
                     for n in self.rng.choices([1, 2, 3, 10, 997], k=2))

    def is_solution(self, point):
        return truth_of(self.formula, dict(zip("xy", map(Fraction, point)))).exactly

    def draw_model(self):
        """Returns the planted solution."""
        planted = self.draw_point()
        self.formula = RealFormulas(self.rng, zip("xy", planted)).formula(["x", "y"],
                                                                          self.rng.randint(1, 3))
        if not self.is_solution(planted):
            self.formula = ("not", ("holds", self.formula))
        self.write_model("x in [-2, 2]; y in [-2, 2];", self.formula)
        return planted

    def assert_sound(self, boxes, planted):
        for point in [planted, *(self.draw_point() for _ in range(25))]:
            kinds = [box[0] for box in boxes if holds_point(box, point)]
            if not kinds or "inner" in kinds:
                self.assertEqual(self.is_solution(point), bool(kinds), f"{point} is in {kinds}")
        inner = [box for box in boxes if box[0] == "inner"]
        for box in self.rng.sample(inner, min(len(inner), 8)):
            for corner in itertools.product(box[1:3], box[3:5]):
                self.assertTrue(self.is_solution(corner), f"{corner} of {box} is no solution")
        # The points just outside a box are the first that too strong a contractor would lose.
        for box in self.rng.sample(boxes, min(len(boxes), 8)):
            beside = [[math.nextafter(lo, -2), (lo + hi) / 2, math.nextafter(hi, 2)]
                      for lo, hi in (box[1:3], box[3:5])]
            for point in itertools.product(*beside):
                self.assertTrue(any(holds_point(other, point) for other in boxes) or
                                not self.is_solution(point), f"{point} is lost")

    def test_no_solution_is_lost_and_no_label_is_wrong(self):
        def check():
            planted = self.draw_model()
            boxes, _ = self.pave_and_verify(*self.LIMITS, "--threads", 1,
                                            *self.rng.choice(STRATEGIES))
            self.assert_sound(boxes, planted)
        self.for_each_seed(15, check)

    def test_projections_lose_nothing_and_claim_nothing_wrong(self):
        def check():
            planted = self.draw_point()
            formulas = RealFormulas(self.rng, zip("xy", planted), reals=["y"])
            formula = formulas.formula(["x"], self.rng.randint(0, 3))
            self.write_model("x in [-2, 2]; y in [-2, 2];", formula)
            boxes, _ = self.pave_and_verify("--vars", "x", "--eps", 0.05, "--max-nodes", 1000)
            ends = [end for box in boxes for end in box[1:]]
            ends = self.rng.sample(ends, min(len(ends), 8))
            for x in [planted[0], *(self.draw_point()[0] for _ in range(15)), *ends,
                      *(math.nextafter(end, side) for end in ends for side in (-2, 2))]:
                kinds = [box[0] for box in boxes if holds_point(box, [x])]
                truth = truth_of(("exists", "y", "real", ["-2", "2"], formula), {"x": Fraction(x)})
                if not kinds or "inner" in kinds:
                    self.assertEqual(truth.exactly, bool(kinds), f"{x} is in {kinds}")
        self.for_each_seed(10, check)

    def test_a_finished_paving_is_always_the_same(self):
        def check():
            self.draw_model()
            solve = ["solve", "m.mbx", "--eps", 0.25, *self.rng.choice(STRATEGIES),
                     *self.rng.choice([[], [], ["--vars", "x"]])]
            boxes, is_finished = self.pave(*solve, "--threads", 1, "--max-nodes", 5000)
            if not is_finished:
                return
            other, _ = self.pave(*solve, "--threads", 2, "--batch", self.rng.choice([1, 5, 64]))
            self.assertTrue(other == boxes, "threads or batches change the boxes")
            self.summary(*solve, "--threads", 1, "--batch", 2, "--snapshot", "m.run", "--overwrite",
                         "--max-nodes", self.rng.randint(1, 30))
            other, _ = self.pave("resume", "m.run", "--threads", 2)
            self.assertTrue(other == boxes, f"a stop changes the boxes of {solve}")
        self.for_each_seed(8, check)


if __name__ == "__main__":
    unittest.main()
