"""examples/slurm.sh, with stand-ins for Slurm's programs and the plain program for the ranks."""
import os
import subprocess

from program import PROGRAM, ROOT, ProgramTest, read_boxes

RING = "Variables x in [-2, 2], y in [-2, 2]; Constraints x^2 + y^2 in [1, 2]; Objectives MIN x;"
OPTIONS = ["--format", "realpaver", "--objective-as-variable", "--eps", "0.05", "--tolerance=0.01",
           "--boxes", "all boxes.csv"]


class Slurm(ProgramTest):
    def job(self, *words, then="", state="RUNNING", status=0):
        """With `then`, the search stops early, and that command stands for what Slurm does."""
        stop = f"--max-nodes 20; {then}; exit 143" if then else ""
        for name, text in (("srun", f'echo $1 >launched; shift 3; {PROGRAM} "$@" {stop}'),
                           ("squeue", f"echo {state}"), ("scontrol", 'echo "$@" >>asked')):
            (self.folder / name).write_text(f"#!/bin/sh\n{text}\n")
            (self.folder / name).chmod(0o755)
        (self.folder / "ring").write_text(RING)
        (self.folder / "asked").write_text("")
        result = subprocess.run([ROOT / "examples/slurm.sh", *words], cwd=self.folder, text=True,
                                capture_output=True, timeout=120,
                                env={**{k: v for k, v in os.environ.items() if "SAN_" in k},
                                     "SLURM_JOB_ID": "7",
                                     "PATH": f"{self.folder}:{os.environ['PATH']}"})
        self.assertEqual(result.returncode, status, result.stderr)
        return (self.folder / "asked").read_text()

    def test_a_requeued_job_keeps_its_options(self):
        self.assertEqual(self.job("ring", *OPTIONS, then=":", status=143), "requeue 7\n")
        self.assertEqual((self.folder / "launched").read_text(), "--mpi=pmix\n")
        self.assertEqual(self.job("ring", *OPTIONS), "")
        resumed = sorted(read_boxes(self.folder / "all boxes.csv"))
        self.run_program("solve", "ring", *OPTIONS)
        self.assertEqual(resumed, sorted(read_boxes(self.folder / "all boxes.csv")))

    def test_a_cancelled_job_is_not_requeued(self):
        self.assertEqual(self.job("ring", *OPTIONS, then="kill -TERM $PPID", status=143), "")
        self.assertEqual(self.job("ring", *OPTIONS, then=":", state="COMPLETING", status=143), "")

    def test_words_that_a_resume_could_not_follow_are_refused_at_once(self):
        for words in [], ["--eps", "1", "ring"], ["ring", "--snapshot", "mine.run"]:
            self.job(*words, status=2)
        self.assertFalse((self.folder / "launched").exists())
