"""The shell, with scripts as people write them."""
import os

from program import ProgramTest

MODEL = """variables x in [0, 9]; "a//b" in [0, 5]; v[2] in [0, 1]; vv in [0, 1]; constraints
  "my cap": x + "a//b" <= 8; // as agreed
end"""


class Scripts(ProgramTest):
    def setUp(self):
        super().setUp()
        (self.folder / "m.mbx").write_text(MODEL)

    def shell(self, script, model="m.mbx", **settings):
        return self.run_program("shell", model, input=script, encoding="utf-8", **settings)

    def test_a_byte_order_mark_line_ends_and_capitals_do_not_matter(self):
        self.assertEqual(self.shell("\ufeffList\r\nEXIT\r\nlist\r\n").stdout,
                         '  my cap: x + "a//b" <= 8\n')

    def test_a_name_may_have_quotes_and_a_comment(self):
        script = 'retract "my cap" // for now\nrestore my cap; // again\ndomains "a//b"\n'
        self.assertEqual(self.shell(script).stdout,
                         "Retracted my cap.\nRestored my cap.\n  a//b in [0, 5]\n")

    def test_a_vector_goes_by_its_name(self):
        self.assertEqual(self.shell("domains v\n").stdout, "  v(1) in [0, 1]\n  v(2) in [0, 1]\n")

    def test_an_unknown_variable_is_refused_even_in_a_contradiction(self):
        self.assertIn("no variable 'w'", self.shell("add x >= 20\ndomains w\n", status=2).stderr)

    def test_a_mistake_has_its_place_whatever_the_model_is_called(self):
        errors = self.shell("add x <\n", "./" * 200 + "m.mbx", status=2).stderr
        self.assertIn("add:1:4: expected an expression", errors)

    def test_a_bad_assumption_is_called_one(self):
        result = self.run_program("why", "m.mbx", "--bound", "x", "--assume", "x <", status=2)
        self.assertIn("assume:1:4: expected an expression", result.stderr)

    def test_input_that_cannot_be_read_is_no_empty_script(self):
        folder = os.open(self.folder, os.O_RDONLY)
        self.addCleanup(os.close, folder)
        result = self.run_program("shell", "m.mbx", stdin=folder, status=1)
        self.assertIn("cannot read standard input", result.stderr)

    def test_it_ends_when_nobody_reads_the_answers(self):
        theirs, ours = os.pipe()
        self.addCleanup(os.close, ours)
        process = self.start("shell", "m.mbx", stdin=theirs)
        os.close(theirs)
        process.stdout.close()
        os.write(ours, b"list\n")
        self.assertEqual(process.wait(timeout=60), 1)
        self.assertIn("cannot write standard output: Broken pipe", process.stderr.read())
