"""why, relax and shell, and explanations in solve."""
import json
import os
import pty
import re
import shlex
import signal
import time

from program import ROOT, ProgramTest, example

LOOP = """variables x[4] in [0, 10]; constraints
  for i = 1:3; rise: x(i + 1) >= x(i) + 3; end
  spare: x(1) + x(2) <= 50;
  cap: x(3) <= 5;
end"""

PIGEONS = """variables s in [0, 1]; p[%d] integer in [1, %d]; constraints idle: s^2 <= 0.5;
  for i = 1:%d; for j = i + 1:%d; apart: p(i) != p(j); end end end"""


class Asking(ProgramTest):
    def model(self, text):
        (self.folder / "m.mbx").write_text(text)
        return "m.mbx"

    def pigeons(self, count):
        return self.model(PIGEONS % (count, count - 1, count - 1, count))

    def test_loops_fold_and_unfold(self):
        folded = self.summary("why", self.model(LOOP))
        self.assertEqual((folded["conflict"], folded["lines"], folded["minimal"]),
                         (["rise", "cap"], [2, 4], True))
        self.assertEqual(folded["bounds"], [{"variable": "x(1)", "lower": 0}])
        self.assertIn("(2 of the loop's 3)", self.run_program("why", "m.mbx").stdout)
        self.assertEqual(self.summary("why", "m.mbx", "--unfold")["conflict"],
                         ["rise(1)", "rise(2)", "cap"])

    def test_assumptions_and_bounds(self):
        self.model("variables x in [0, 5]; y; constraints sq: y = x^2; cap: y <= 4; end")
        self.assertEqual(self.summary("why", "m.mbx", "--assume", "x = 1")["solution"]["y"], [1, 1])
        answer = self.summary("why", "m.mbx", "--assume", "x >= 1", "--assume", "y <= 0.5")
        self.assertEqual(answer["conflict"], ["sq"])
        answer = self.summary("why", "m.mbx", "--assume", "x = 6")
        self.assertEqual((answer["status"], answer["conflict"]), ("infeasible", []))
        answer = self.summary("why", "m.mbx", "--bound", "x")
        self.assertEqual((answer["upper"]["value"], answer["upper"]["constraints"]),
                         (2, ["sq", "cap"]))

    def test_what_cannot_be_decided_is_not_called_minimal(self):
        self.model("variables x in [0, 9]; constraints a: sin(x)^2 + cos(x)^2 > 1; b: x <= 1;"
                   "soft(1) c: x >= 2; end")
        answer = self.summary("why", "m.mbx", "--max-nodes", 3000)
        self.assertEqual(answer["conflict"], ["b", "c"])
        self.assertEqual(self.summary("relax", "m.mbx", "--max-nodes", 3000)["status"], "unknown")
        self.model("variables x in [0, 9]; constraints sin(x)^2 + cos(x)^2 - x > 1 - x + x^2/1e30;"
                   "end")
        answer = self.summary("why", "m.mbx", "--max-nodes", 3000)
        self.assertEqual((answer["status"], answer["minimal"]), ("unknown", False))

    def test_relax_names_the_hard_conflict_when_nothing_helps(self):
        self.model("variables x; constraints a: x <= 1; soft(0.1) b: x <= 0; c: x >= 2; end")
        answer = self.summary("relax", "m.mbx")
        self.assertEqual((answer["status"], answer["dropped"], answer["conflict"]),
                         ("infeasible", [], ["a", "c"]))

    def test_a_resumed_run_explains_soundly(self):
        words = ["solve", self.pigeons(6), "--max-nodes", 30, "--snapshot", "run", "--overwrite"]
        self.run_program(*words, "--search", "dbt")
        run = self.summary("resume", "run", "--usage")
        self.assertEqual((run["status"], run["conflict"]), ("infeasible", ["apart"]))
        self.assertEqual(list(run["usage"]), ["apart", "idle"])
        self.assertEqual(self.summary("export", "run")["conflict"], ["apart"])
        self.run_program(*words, "--contract", "hc4", "--search", "dfs")
        self.assertEqual(self.summary("resume", "run", "--search", "backjump")["conflict"],
                         ["idle", "apart"])

    def test_ctrl_c_ends_a_question_with_what_is_known(self):
        process = self.start("why", self.pigeons(14), "--json")
        time.sleep(1)
        process.send_signal(signal.SIGINT)
        self.assertEqual(json.loads(process.communicate(timeout=60)[0])["status"], "unknown")
        self.assertEqual(process.returncode, 130)

    def test_mistakes_name_their_cause(self):
        self.model(LOOP)
        for words, cause in [(["why", "--assume", "y = 1"], "'y' is not a variable"),
                             (["why", "--assume", "x(1) <"], "assume:1:7: expected an expression"),
                             (["why", "--bound", "q"], "no variable 'q'"),
                             (["solve", "--assume", "x(1) = 1"], "goes with 'why'"),
                             (["relax", "--boxes", "b.csv"], "takes no --boxes"),
                             (["solve", "--search", "dbt", "--explain", "none"], "take no"),
                             (["solve", "--search", "bfs", "--explain", "all"], "goes deep")]:
            self.assertIn(cause, self.run_program(*words, "m.mbx", status=2).stderr)

    def test_a_script_goes_on_after_a_mistake(self):
        script = "retract cap\nretract cap\nadd integer(x(1))\nretract c4\ndomains x(3)\n"
        result = self.run_program("shell", self.model(LOOP), input=script, status=2)
        self.assertIn("line 2 of the input: 'cap' is already retracted", result.stderr)
        self.assertTrue(result.stdout.endswith("Retracted c4.\n  x(3) in [6, 7]\n"))

    def test_a_terminal_gets_a_prompt_and_history(self):
        ours, theirs = pty.openpty()
        process = self.start("shell", self.model(LOOP), stdin=theirs, stdout=theirs, stderr=theirs,
                             env={**os.environ, "TERM": "xterm"})
        os.close(theirs)
        self.addCleanup(os.close, ours)
        seen = b""
        for prompts, keys in enumerate([b"retract cap\n", b"\x10\n", b"quit\n"], 1):
            while seen.count(b"boxwood> ") < prompts:
                seen += os.read(ours, 1000)
            time.sleep(0.1)
            os.write(ours, keys)
        self.assertEqual(process.wait(timeout=60), 0)
        self.assertIn(b"already retracted", seen)

    def test_the_tutorial_shows_real_output(self):
        (self.folder / "examples").symlink_to(os.path.dirname(example("bracket")))
        page = (ROOT / "docs/explanations.md").read_text()
        blocks = re.findall(r"```console\n\$ boxwood (.*?)\n(.*?)```", page, re.S)
        self.assertGreaterEqual(len(blocks), 4)
        for command, shown in blocks:
            script = "".join(re.findall(r"^boxwood> (.*\n)", shown, re.M))
            printed = self.run_program(*shlex.split(command), input=script).stdout
            shown = re.sub(r"^boxwood> .*\n", "", shown, flags=re.M)
            self.assertEqual(re.sub(r" in \[.*", "", printed), re.sub(r" in \[.*", "", shown))
