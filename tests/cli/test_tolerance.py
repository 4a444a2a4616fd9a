"""Tolerances, presolve, and what a run says when it proves nothing."""
from program import ProgramTest

# The second equation says what the first does, in a way that presolve cannot see.
DEPENDENT = """variables x in [-2, 2]; y in [-2, 2]; z in [-2, 2];
constraints ball: x^2 + y^2 + z^2 = 1; again: (x + y)^2 - 2*x*y + z^2 = 1; end"""
REPEATED = """variables x in [-2, 2]; y in [-2, 2];
constraints x^2 + y^2 = 1; 3*x^2 + 3*y^2 = 3; end"""
APART = """variables p[8][2] in [-9, 9];
constraints
  for i = 1:7; link: (p(i + 1, 1) - p(i, 1))^2 + (p(i + 1, 2) - p(i, 2))^2 = 1; end
  ends: (p(8, 1) - p(1, 1))^2 + (p(8, 2) - p(1, 2))^2 >= 49.5;
end"""


class ToleranceTest(ProgramTest):
    def test_dependent_equations_are_named_and_the_advice_works(self):
        text = self.run_program("sample", "-", "-n", 3, input=DEPENDENT).stdout
        self.assertRegex(text, "depend on the others: (ball|again)")
        self.assertIn("--tolerance 1e-6", text)
        summary = self.summary("solve", "-", "--eps", 0.5, input=DEPENDENT)
        self.assertEqual(len(summary["dependent"]), 1)
        words = ["sample", "-", "-n", 3, "--tolerance", 1e-6]
        self.assertIn("tolerance 1e-06", self.run_program(*words, input=DEPENDENT).stdout)
        summary = self.summary(*words, input=DEPENDENT)
        self.assertEqual((summary["boxes"]["inner"], summary["tolerance"]), (3, 1e-6))
        self.assertNotIn("dependent", summary)

    def test_a_contradiction_in_the_last_digits_draws_the_same_advice(self):
        model = REPEATED.replace("= 3;", "= 3.00002;")
        summary = self.summary("solve", "-", input=model)
        self.assertEqual((summary["status"], summary["dependent"]), ("infeasible", ["c2"]))
        self.assertIn("--tolerance 1e-3", self.run_program("solve", "-", input=model).stdout)

    def test_a_run_with_no_sample_says_what_is_in_the_way(self):
        words = ["sample", "-", "-n", 3, "--max-nodes", 50]
        summary = self.summary(*words, input=APART)
        self.assertLessEqual({"link(1)", "link(7)"}, set(summary["blocking"]))
        self.assertTrue(1e-3 < summary["miss"] < 0.5)
        self.assertIn("In its way: ", self.run_program(*words, input=APART).stdout)

    def test_a_sampling_ends_as_soon_as_it_is_proved_infeasible(self):
        model = APART.replace("49.5", "1000")
        self.assertEqual(self.summary("sample", "-", "-n", 3, input=model)["status"], "infeasible")

    def test_a_run_file_keeps_its_tolerance(self):
        self.run_program("solve", "-", "--tolerance", 1e-4, "--eps", 0.3, "--max-nodes", 40,
                         "--snapshot", "a.run", input=DEPENDENT)
        before = (self.folder / "a.run").read_bytes()
        for other in 0, 1e-3:
            refusal = self.run_program("resume", "a.run", "--tolerance", other, status=2).stderr
            self.assertIn("has the tolerance 0.0001", refusal)
        self.assertEqual((self.folder / "a.run").read_bytes(), before)
        summary = self.summary("resume", "a.run", "--tolerance", 1e-4)
        self.assertEqual((summary["status"], summary["tolerance"]), ("complete", 1e-4))
        self.assertGreater(summary["boxes"]["certified"], 100)
        self.assertEqual(self.summary("verify", "a.run")["certified"],
                         summary["boxes"]["certified"])

    def test_a_run_goes_on_as_it_began_with_or_without_presolve(self):
        for name, words in ("on.run", []), ("off.run", ["--no-presolve"]):
            self.run_program("sample", "-", "-n", 3, "--snapshot", name, *words, input=REPEATED)
        self.assertIn("began with presolve",
                      self.run_program("resume", "on.run", "--no-presolve", status=2).stderr)
        self.assertEqual(self.summary("resume", "on.run", "-n", 9)["boxes"]["certified"], 9)
        self.assertEqual(self.summary("verify", "on.run")["certified"], 9)
        self.assertGreater(self.summary("resume", "off.run", "-n", 30)["boxes"]["undecided"], 15)

    def test_questions_speak_of_the_wider_model(self):
        model = "variables x in [0, 9]; constraints a: x^2 = 2; b: x^2 = 2.001; end"
        self.assertEqual(self.summary("why", "-", input=model)["conflict"], ["a", "b"])
        answer = self.summary("why", "-", "--tolerance", 0.01, input=model)
        self.assertEqual((answer["status"], answer["tolerance"]), ("feasible", 0.01))
        bound = self.summary("why", "-", "--bound", "x", "--tolerance", 2, input=model)
        self.assertEqual((bound["upper"]["value"], bound["upper"]["constraints"]), (2, ["a"]))

    def test_a_tolerance_is_not_negative(self):
        for value in "-1", "nan", "inf", "1e-5x":
            self.assertIn("not negative", self.run_program(
                "solve", "-", "--tolerance", value, input=REPEATED, status=2).stderr)
