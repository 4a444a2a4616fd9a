"""Models in other languages, and their names in the outputs."""
import csv

from program import ROOT, ProgramTest

CLASH = "# no point\nVariables\n  x in [0, 9];\nConstraints\n  x >= 5,\n  x <= 8,\n  x <= 4;\n"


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
