"""boxwood-mpi under Open MPI, on this machine's shared memory and loopback."""
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy

from program import PROGRAM, ROOT, ProgramTest, example, read_boxes
from test_ranges import ELLIPSE, check_ellipse
from test_components import OVALS
from test_summary import FLOOD
from test_volume import BALL, check_ball

TORUS = ["solve", example("torus"), "--eps", 0.1]
ENDLESS = ["solve", example("decay-fit"), "--eps", 1e-7, "--contract", "box"]


def launcher(ranks, link="vader"):
    return ["mpirun", "-n", str(ranks), "--oversubscribe", "--bind-to", "none",
            *["--allow-run-as-root"] * (os.geteuid() == 0),
            "--mca", "pml", "ob1", "--mca", "btl", f"self,{link}",
            "--mca", "btl_tcp_if_include", "lo", "--mca", "oob_tcp_if_include", "lo",
            "--mca", "odls_base_sigkill_timeout", "0"]


def processes_of(parent):
    """The ranks below a launcher, by their number."""
    found = {}
    for task in Path(f"/proc/{parent}/task").iterdir():
        for child in (task / "children").read_text().split():
            for setting in Path(f"/proc/{child}/environ").read_bytes().split(b"\0"):
                if setting.startswith(b"OMPI_COMM_WORLD_RANK="):
                    found[int(setting.split(b"=")[1])] = int(child)
    return found


class RankTest(ProgramTest):
    def launch(self, ranks, *words, link="vader", before=(), **settings):
        process = subprocess.Popen(
            [*launcher(ranks, link), *before, PROGRAM + "-mpi", *map(str, words)], text=True,
            cwd=self.folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            **settings)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.terminate)
        return process

    def finish(self, process, status=0, given=None):
        out, errors = process.communicate(given, timeout=120)
        self.assertEqual(process.returncode, status, errors)
        return errors if status in (1, 2) else out

    def on_ranks(self, ranks, *words, **settings):
        return json.loads(self.finish(self.launch(ranks, *words, "--json", **settings)))

    def boxes_alone(self, *words):
        self.run_program(*words, "--boxes", "alone.csv")
        return self.boxes_in("alone.csv")

    def boxes_in(self, name):
        return sorted(read_boxes(self.folder / name))

    def wait_until(self, condition):
        for _ in range(12000):
            if condition():
                return
            time.sleep(0.005)
        self.fail("waited a minute")

    def run_size(self):
        return (self.folder / "run").stat().st_size if (self.folder / "run").exists() else 0


class Results(RankTest):
    def test_a_volume_is_the_same_over_any_ranks(self):
        (self.folder / "m.mbx").write_text(BALL)
        words = ["volume", "m.mbx", "--gap", 1e-3]
        check_ball(self, self.on_ranks(3, *words, "--max-nodes", 9000, "--snapshot", "run"))
        resumed = self.on_ranks(2, "resume", "run")
        check_ball(self, resumed, 1e-3)
        alone = self.summary(*words)
        for summary in resumed, self.on_ranks(3, *words):
            for key in "enclosure", "estimate", "nodes":
                self.assertEqual(summary[key], alone[key])

    def test_ranges_are_enclosed_over_all_ranks(self):
        (self.folder / "m.mbx").write_text(ELLIPSE)
        words = ["--vars", "x,y,p,both", "--gap", 1e-4, "--contract", "hc4", "--snapshot", "run"]
        stopped = self.on_ranks(3, "ranges", "m.mbx", *words, "--max-nodes", 300)
        check_ellipse(self, stopped)
        self.assertEqual(self.summary("export", "run")["ranges"], stopped["ranges"])
        check_ellipse(self, self.on_ranks(2, "resume", "run"), 1e-4)
        self.assertTrue(self.summary("verify", "run")["verified"])

    def test_the_summary_has_the_roots_and_clusters_of_all_ranks(self):
        (self.folder / "m.mbx").write_text(FLOOD)
        words = ["solve", "m.mbx", "--eps", 1e-4, "--threads", 1]
        alone, together = self.summary(*words), self.on_ranks(3, *words)
        self.assertEqual([len(alone[key]) for key in ("proved", "clusters")], [1, 1])
        self.assertEqual((together["proved"], together["clusters"]),
                         (alone["proved"], alone["clusters"]))

    def test_any_number_of_ranks_gives_the_same_boxes(self):
        whole, nodes = self.boxes_alone(*TORUS), self.summary(*TORUS)["nodes"]
        for ranks, link in (1, "vader"), (2, "vader"), (5, "vader"), (2, "tcp"):
            result = self.on_ranks(ranks, *TORUS, "--boxes", "b.csv", "--stats", link=link)
            self.assertEqual(self.boxes_in("b.csv"), whole)
            self.assertEqual((result["nodes"], result.get("ranks", 1)), (nodes, ranks))
            self.assertEqual({w["rank"] for w in result["workers"]}, set(range(ranks)))
            self.assertEqual(sum(w["nodes"] for w in result["workers"]), nodes)

    def test_components_join_the_boxes_of_all_ranks(self):
        (self.folder / "m.mbx").write_text(OVALS)
        words = ["components", "m.mbx", "--eps", 1e-3]
        alone = self.summary(*words, "--boxes", "alone.csv")
        part = self.on_ranks(3, *words, "--max-nodes", 8000, "--snapshot", "run")
        self.assertEqual(part["components"], self.summary("export", "run")["components"])
        together = self.on_ranks(2, "resume", "run", "--boxes", "b.csv")
        self.assertEqual((together["count"], together["components"]), (2, alone["components"]))
        self.assertEqual(self.boxes_in("b.csv"), self.boxes_in("alone.csv"))
        self.assertEqual(self.on_ranks(2, "components", "run")["components"], alone["components"])

    def test_a_projection_has_the_same_boxes_and_keeps_its_witnesses(self):
        (self.folder / "m.mbx").write_text(
            "variables x in [-2, 2]; y in [-2, 2]; z in [-2, 2]; constraints "
            "x^2 + y^2 + z^3 + z = 1; z >= 0; end")
        words = ["solve", "m.mbx", "--vars", "x,y", "--eps", 0.01]
        self.on_ranks(3, *words, "--boxes", "ranks.csv", "--snapshot", "run")
        self.assertEqual(self.boxes_in("ranks.csv"), self.boxes_alone(*words))
        self.run_program("verify", "run")

    def test_npy_and_standard_streams(self):
        whole = self.boxes_alone(*TORUS)
        self.on_ranks(3, *TORUS, "--boxes", "b.npy")
        self.assertEqual(sorted(map(tuple, numpy.load(self.folder / "b.npy")[:, 1:])),
                         sorted(row[1:] for row in whole))
        text = self.finish(self.launch(3, "solve", "-", "--eps", 0.1, "--boxes", "-"),
                           given=Path(example("torus")).read_text())
        (self.folder / "out.csv").write_text(text)
        self.assertEqual(self.boxes_in("out.csv"), whole)

    def test_roots_samples_optima_and_conflicts(self):
        self.on_ranks(3, "solve", example("cyclohexane"), "--boxes", "b.csv")
        self.assertEqual(self.boxes_in("b.csv"), self.boxes_alone("solve", example("cyclohexane")))
        self.on_ranks(3, "sample", example("arm7"), "-n", 500, "--snapshot", "run")
        self.assertEqual(self.summary("verify", "run")["certified"], 500)
        lo, hi = self.on_ranks(3, "solve", example("spring"))["optimum"]
        sharp = self.summary("solve", example("spring"), "--gap", 1e-9)["optimum"]
        self.assertTrue(lo <= sharp[1] and sharp[0] <= hi <= lo + 1e-4 * max(1, abs(lo)))
        (self.folder / "m.mbx").write_text(
            "variables x[7] integer in [1, 6]; constraints spare: x(1) + x(2) <= 20;"
            "for i=1:6; for j=i+1:7; apart: x(i) != x(j); end end end")
        self.assertEqual(self.on_ranks(2, "why", "m.mbx")["conflict"], ["apart"])

    def test_errors_are_told_once_and_leave_no_file(self):
        (self.folder / "m.mbx").write_text("variables x in [0, 1]; constraints y <= 1; end")
        self.assertEqual(self.finish(self.launch(3, "solve", "m.mbx"), 2).count("m.mbx:1:36"), 1)
        limit = ["sh", "-c", '[ $OMPI_COMM_WORLD_RANK = 0 ] || ulimit -f 1000; exec "$@"', "sh"]
        errors = self.finish(self.launch(2, "solve", example("torus"), "--boxes", "b.csv",
                                         link="tcp", before=limit), 1)
        self.assertIn("boxwood: rank 1: cannot write", errors)
        self.assertEqual(os.listdir(self.folder), ["m.mbx"])


class Interruptions(RankTest):
    def test_a_killed_rank_loses_no_box(self):
        """The boxes go to a pipe that is read only in part, so no run can end before its kill."""
        whole = self.boxes_alone(*TORUS)
        size = (self.folder / "alone.csv").stat().st_size
        os.mkfifo(self.folder / "pipe")
        words = [*TORUS, "--snapshot", "run"]
        for ranks, victim, share in (3, 2, 0.1), (2, 0, 0.4), (5, 1, 0.7):
            process = self.launch(ranks, *words, "--snapshot-every", 0.001, "--boxes", "pipe")
            with open(self.folder / "pipe", "rb") as pipe:
                pipe.read(int(share * size))
                os.kill(processes_of(process.pid)[victim], signal.SIGKILL)
                process.communicate(timeout=120)
            self.assertNotEqual(process.returncode, 0)
            words = ["resume", "run"]
        (self.folder / "copy").write_bytes((self.folder / "run").read_bytes())
        self.assertEqual(self.boxes_alone("resume", "copy"), whole)
        self.on_ranks(4, "resume", "run", "--boxes", "b.csv")
        self.assertEqual(self.boxes_in("b.csv"), whole)

    def test_a_run_is_in_use_until_its_last_rank_has_gone(self):
        process = self.launch(2, *ENDLESS, "--snapshot", "run")
        self.wait_until(self.run_size)
        ranks = processes_of(process.pid)
        process.send_signal(signal.SIGSTOP)  # or it would end the other rank
        self.addCleanup(process.send_signal, signal.SIGCONT)
        os.kill(ranks[0], signal.SIGKILL)
        self.wait_until(lambda: not os.listdir(f"/proc/{ranks[0]}/fd"))
        self.assertIn("in use", self.run_program("resume", "run", status=1).stderr)

    def test_signals_to_any_rank_save_the_run(self):
        process = self.launch(3, *ENDLESS, "--snapshot", "run", "--snapshot-every", 1000, "--json")
        self.wait_until(self.run_size)
        ranks = processes_of(process.pid)

        def has_saved():
            os.kill(ranks[2], signal.SIGUSR1)
            return self.summary("export", "run")["nodes"] > 0
        self.wait_until(has_saved)
        os.kill(ranks[1], signal.SIGTERM)
        result = json.loads(self.finish(process, 143))
        saved = self.summary("export", "run")
        self.assertEqual(result["reason"], "signal")
        self.assertEqual((saved["boxes"], saved["nodes"]), (result["boxes"], result["nodes"]))

    def test_the_slurm_example_saves_and_goes_on(self):
        """With stand-ins for Slurm's programs. tests/cli/test_slurm.py has the other cases."""
        srun = " ".join(launcher(2)) + f' {PROGRAM}-mpi "$@" & echo $! >launcher; wait $!'
        for name, text in (("srun", f"shift 3; {srun}"), ("scontrol", 'echo "$@" >>asked'),
                           ("squeue", "echo RUNNING")):
            (self.folder / name).write_text(f"#!/bin/sh\n{text}\n")
            (self.folder / name).chmod(0o755)
        run, nodes = self.folder / "boxwood-7.run", 0
        for _ in range(2):
            job = subprocess.Popen(
                [ROOT / "examples/slurm.sh", *map(str, ENDLESS[1:]), "--snapshot-every", "0.01"],
                cwd=self.folder, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                env={**os.environ, "SLURM_JOB_ID": "7",
                     "PATH": f"{self.folder}:{os.environ['PATH']}"})
            self.wait_until(lambda: run.exists() and self.summary("export", run)["nodes"] > nodes)
            ranks = processes_of(int((self.folder / "launcher").read_text()))
            for pid in ranks[0], ranks[1]:
                os.kill(pid, signal.SIGTERM)
            self.assertIn("Stopped", self.finish(job, 143))
            saved = self.summary("export", run)
            self.assertEqual(saved["reason"], "signal")
            nodes = saved["nodes"]
        self.assertEqual((self.folder / "asked").read_text(), "requeue 7\n" * 2)
