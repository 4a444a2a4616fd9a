"""The summary leads with the roots, and says why boxes stay undecided."""
from program import ProgramTest, example

DOUBLE = "variables x in [-9, 9]; constraints (x - 0.1)^2*(x - 3) = 0; end"
# A line of solutions, which no box of a square system can certify, and one root beside it.
FLOOD = """variables x in [0, 9]; y in [0, 9]; constraints
    sin((x - y)/9)*(x - 8) = 0; (exp(x/9) - exp(y/9))*(y - 1) = 0; end"""


class SummaryTest(ProgramTest):
    def text(self, model, *words):
        return self.run_program("solve", "-", *words, input=model).stdout

    def json(self, model, *words):
        return self.summary("solve", "-", *words, input=model)


class Answers(SummaryTest):
    def test_roots_come_first_and_then_clusters_with_their_causes(self):
        self.assertRegex(self.text(DOUBLE),
                         r"^Complete.*\n\n  certified: x in .*\n  .*undecided.*: x in \[0.099.*\n"
                         r"    Likely cause: a multiple root.*\n    .*--tolerance.*\n\n")
        summary = self.json(DOUBLE)
        (root,), (cluster,) = summary["proved"], summary["clusters"]
        self.assertTrue(root["kind"] == "certified" and root["box"][0][0] <= 3 <= root["box"][0][1])
        self.assertEqual((cluster["cause"], cluster["wide"], cluster["boxes"]),
                         ("multiple-root", False, summary["boxes"]["undecided"]))

    def test_the_advice_helps(self):
        self.assertTrue(any(box["box"][0][0] < 1
                            for box in self.json(DOUBLE, "--tolerance", 1e-6)["proved"]))
        close = "variables x in [-9, 9]; constraints x^2 - 2*x + 0.99999999 = 0; end"
        for cluster in self.json(close, "--eps", 0.01)["clusters"]:
            self.assertEqual(cluster["cause"], "close-roots")
        self.assertEqual(len(self.json(close)["proved"]), 2)

    def test_a_root_is_listed_among_thousands_of_undecided_boxes(self):
        whole = self.json(FLOOD, "--eps", 3e-4, "--snapshot", "run", "--threads", 3)
        self.assertGreater(whole["boxes"]["undecided"], 1000)
        for summary in (whole, self.summary("export", "run"), self.summary("resume", "run")):
            self.assertEqual([[round(lo) for lo, _ in root["box"]] for root in summary["proved"]],
                             [[8, 1]])
            self.assertEqual([(c["cause"], c["boxes"]) for c in summary["clusters"]],
                             [("dependent-equations", whole["boxes"]["undecided"])])

    def test_a_root_is_listed_after_a_stop(self):
        text = self.text(FLOOD, "--search", "bfs", "--max-nodes", 5000, "--eps", 1e-4)
        self.assertRegex(text, r"^Stopped.*\n.*\n\n  certified: x in \[[78]")

    def test_many_roots_are_counted(self):
        many = "variables x in [0, 1000]; constraints sin(x) = 0.5; end"
        self.assertRegex(self.text(many), r"\n\n  certified: x in \[0.52.*\n(  certified.*\n){9}"
                                          r"  and 309 more certified\n")
        self.assertEqual(len(self.json(many)["proved"]), 319)

    def test_many_clusters_share_one_cause(self):
        text = self.text("variables x in [0, 1e5]; constraints sin(x) = 1; end")
        self.assertIn("and at least ", text)
        self.assertEqual(text.count("Likely cause"), 1)

    def test_a_wide_box_is_not_called_narrow(self):
        pell = "variables x integer; y integer; constraints x^2 = 2*y^2 + 1; x >= 0; y >= 0; end"
        self.assertRegex(self.text(pell), r"undecided: x in \[\d+, inf\].*\n.*infinity.*\n.*bounds")
        self.assertNotIn("narrow", self.text(pell))
        self.assertTrue(self.json(pell)["clusters"][0]["wide"])

    def test_a_paving_and_a_tight_optimum_have_no_clusters(self):
        for words in ([example("flower"), "--eps", 0.01], [example("torus"), "--eps", 0.2],
                      [example("spring")]):
            self.assertEqual(self.summary("solve", *words)["clusters"], [])


class Unused(SummaryTest):
    def warnings(self, name, text, command="solve"):
        (self.folder / name).write_text(text)
        errors = self.run_program(command, name, "--max-nodes", 9, input="").stderr
        return [line for line in errors.splitlines() if "warning" in line]

    def test_each_format_gives_the_place(self):
        nl = ("g3 1 1 0\n2 0 1 0 0\n0 0\n0 0\n0 0 0\n0 0 0 1\n0 0 0 0 0\n0 1\n0 0\n0 0 0 0 0\n"
              "O0 0\nn0\nb\n0 0 1\n0 0 1\nG0 1\n0 1\n")
        for name, text, start in [
                ("m.mbx", "variables x in [0, 1];\n  z; constraints x = 1; end", "2:3"),
                ("m.rp", "Variables x in [0, 1],\n z in [0, 1]; Constraints x == 1;", "2:2"),
                ("m.abs", "init { real x = [0; 1];\nreal z = [0; 1]; } constraints { x = 1; }",
                 "2:6"),
                ("m.nl", nl, "15:1")]:
            (warning,) = self.warnings(name, text)
            self.assertRegex(warning, f"^{name}:{start}: warning: '(z|v1)' is used in no")

    def test_many_make_one_line(self):
        (warning,) = self.warnings("m.mbx", "variables v[900] in [0, 1]; minimize v(2); end")
        self.assertIn("'v(1)', 'v(3)', 'v(4)' and 896 more are", warning)

    def test_the_objective_and_any_alternative_count_as_uses(self):
        text = "variables x; y; z; minimize x^2; constraints y = 1 or z = 1; end"
        self.assertEqual(self.warnings("m.mbx", text), [])

    def test_the_shell_does_not_nag(self):
        self.assertEqual(self.warnings("m.mbx", "variables x in [0, 1]; end", "shell"), [])
