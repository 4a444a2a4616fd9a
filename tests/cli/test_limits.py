"""Limits and signals hold in every phase. bench/delays.py measures how promptly."""
import json
import os
import signal
import unittest

from program import PROGRAM, example
from test_runs import RunTest

DENSE = """variables x[{0}] in [-2, 2]; constraints
for i = 1:{0}; x(i)^3 + x(i) + sum(j = 1:{0}, sin(x(j) + i))/{0} = 0.5; end end"""


class Limits(RunTest):
    def start_on_a_pipe(self, *words):
        """The model never comes. Returns once the program has begun to read it."""
        path = self.folder / "model.mbx"
        path.unlink(missing_ok=True)
        os.mkfifo(path)
        process = self.start(*words, path, "--json")
        self.addCleanup(os.close, os.open(path, os.O_WRONLY))
        return process

    @unittest.skipIf("tsan/" in PROGRAM, "ThreadSanitizer holds signals back during fread")
    def test_a_time_limit_ends_the_loading(self):
        for words, status in (["solve"], "stopped"), (["why"], "unknown"), (["relax"], "unknown"):
            process = self.start_on_a_pipe(*words, "--time-limit", 0.01)
            self.assertEqual(json.loads(process.communicate(timeout=60)[0])["status"], status)
            self.assertEqual(process.returncode, 0)

    @unittest.skipIf("tsan/" in PROGRAM, "ThreadSanitizer holds signals back during fread")
    def test_a_signal_ends_the_loading(self):
        process = self.start_on_a_pipe("sample", "-n", 3)
        process.terminate()
        self.assertEqual(json.loads(process.communicate(timeout=60)[0])["reason"], "signal")
        self.assertEqual(process.returncode, 143)

    def test_a_stalled_reader_does_not_keep_a_stopped_run_from_saving(self):
        process = self.start("solve", example("torus"), "--boxes", "-", "--snapshot", "run")
        self.wait_until((self.folder / "run").exists)
        process.stdout.read(100000)
        process.terminate()
        self.assertEqual(process.wait(60), 143)
        self.assertIn("stalled", process.stderr.read())
        self.assertEqual(self.summary("export", "run")["reason"], "signal")

    def test_ctrl_c_leaves_no_partial_file(self):
        self.run_program("solve", example("torus"), "--eps", 0.015, "--snapshot", "run")
        for words in (["export", "run", "--boxes", "out.csv"], ["plot", "run", "-o", "out.html"],
                      ["resume", "run", "--eps", 1e-3]):
            process = self.start(*words)
            self.wait_until(
                lambda: any(self.folder.glob("*.partial")) or process.poll() is not None)
            process.send_signal(signal.SIGINT)
            self.assertIn(process.wait(60), (0, 130))
            self.assertEqual(list(self.folder.glob("*.partial")), [])

    def test_a_tight_memory_limit_leaves_out_the_derivatives_or_refuses(self):
        model = DENSE.format(100)
        words = ["-", "--max-nodes", 1, "--threads", 2, "--memory-limit"]
        # A sanitizer's own memory would pass any such limit.
        if "san/" not in PROGRAM:
            result = self.run_program("solve", *words, "10M", input=model)
            self.assertIn("only propagates", result.stderr)
        for command, limit in (["sample", "-n", 1], "10M"), (["solve"], "1M"):
            result = self.run_program(*command, *words, limit, input=DENSE.format(150), status=2)
            self.assertIn("--memory-limit", result.stderr)
            self.assertNotIn("out of memory", result.stderr)

    def test_a_node_that_is_cut_short_leaves_its_box_as_it_was(self):
        (self.folder / "model.mbx").write_text(DENSE.format(40))
        whole = self.boxes("solve", "model.mbx")
        self.run_program("solve", "model.mbx", "--time-limit", 0.02, "--snapshot", "run")
        if (self.folder / "run").exists():
            self.assertEqual(self.boxes("resume", "run"), whole)
