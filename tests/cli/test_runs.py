"""Run files: snapshots, resume and export."""
import os
import random
import shutil
import signal
import time

from program import ROOT, ProgramTest, example, read_boxes, small_disk

FLOWER = ["solve", example("flower"), "--eps", 0.01]
ENDLESS = ["solve", example("decay-fit"), "--eps", 1e-7, "--search", "bfs", "--contract", "box"]


class RunTest(ProgramTest):
    def boxes(self, *words):
        self.run_program(*words, "--boxes", "boxes.csv")
        return sorted(read_boxes(self.folder / "boxes.csv"))

    def wait_until(self, condition):
        for _ in range(6000):
            if condition():
                return
            time.sleep(0.01)
        self.fail("waited a minute")

    def start_endless(self):
        process = self.start(*ENDLESS, "--snapshot", "run", "--snapshot-every", 1000)
        self.wait_until((self.folder / "run").exists)
        return process


class Resuming(RunTest):
    def test_a_run_in_pieces_is_the_whole_run(self):
        whole = self.boxes(*FLOWER)
        stopped = self.boxes(*FLOWER, "--snapshot", "run", "--max-boxes", 100)
        self.assertEqual(self.boxes("export", "run"), stopped)
        self.assertEqual(self.summary("export", "run")["reason"], "box-limit")
        self.run_program("resume", "run", "--max-nodes", 1000, "--search", "bfs", "--threads", 3)
        self.run_program("resume", "run", "--max-boxes", 7, "--search", "dmdfs")
        self.assertEqual(self.boxes("resume", "run", "--search", "dfs"), whole)
        self.assertEqual(self.boxes("resume", "run"), whole)
        self.assertEqual(self.summary("export", "run")["nodes"], self.summary(*FLOWER)["nodes"])

    def test_kills_lose_no_box_and_repeat_none(self):
        rng = random.Random(1)
        words = ["solve", example("rpr-workspace"), "--eps", 0.4]
        whole = self.boxes(*words)
        pause = self.summary(*words)["seconds"] / 4
        kills = 0
        while kills < 20 * float(os.environ.get("TEST_SCALE", 1)):
            (self.folder / "run").unlink(missing_ok=True)
            for _ in range(10):
                again = (self.folder / "run").exists()
                command = ["resume", "run"] if again else [*words, "--snapshot", "run"]
                process = self.start(*command, "--snapshot-every", 0.001,
                                     "--threads", rng.choice([1, 2, 5]))
                time.sleep(rng.uniform(0, pause + 0.02))
                process.kill()
                process.communicate()
                self.assertIn(process.returncode, (0, -signal.SIGKILL))
                kills += 1
            if (self.folder / "run").exists():
                self.assertEqual(self.boxes("resume", "run"), whole)

    def test_roots_are_reported_once_across_a_resume_and_verified(self):
        words = ["solve", example("cyclohexane")]
        self.run_program(*words, "--snapshot", "run", "--max-boxes", 5)
        self.assertEqual(self.boxes("resume", "run"), self.boxes(*words))
        self.assertEqual(self.summary("verify", "run"),
                         {"verified": True, "inner": 0, "certified": 16, "failed": 0})

    def test_an_optimum_is_enclosed_through_stops_and_tightened_by_a_smaller_gap(self):
        sharp = self.summary("solve", example("mixer"), "--gap", 1e-9)["optimum"]
        run = self.summary("solve", example("mixer"), "--snapshot", "run", "--max-nodes", 5,
                           "--gap", 0.01)
        while run["status"] == "stopped":
            lo, hi = run["optimum"]
            self.assertTrue(lo <= sharp[1] and (hi is None or hi >= sharp[0]))
            self.assertEqual(self.summary("export", "run")["optimum"], [lo, hi])
            run = self.summary("resume", "run", "--max-nodes", 5)
            self.assertTrue(run["optimum"][0] >= lo and (hi is None or run["optimum"][1] <= hi))
        lo, hi = self.summary("resume", "run", "--gap", 1e-8)["optimum"]
        self.assertTrue(lo <= sharp[1] and sharp[0] <= hi <= lo * (1 + 1e-8))
        self.assertEqual(self.summary("verify", "run")["certified"], 1)

    def test_pieces_keep_their_formula_across_a_resume(self):
        (self.folder / "m.mbx").write_text(
            "variables x in [-4, 4]; y in [-4, 4]; n integer in [1, 5]; constraints n != 3;"
            "(x - n/2)^2 + y^2 <= 1 or (x + 2)^2 + y^2 = 1 or (y < -2 and x*y < -n); end")
        words = ["solve", "m.mbx", "--eps", 0.1, "--split", "multi"]
        self.run_program(*words, "--snapshot", "run", "--max-nodes", 20)
        self.run_program("resume", "run", "--max-nodes", 200)
        self.assertEqual(self.boxes("resume", "run"), self.boxes(*words))
        self.assertTrue(self.summary("verify", "run")["verified"])

    def test_a_smaller_eps_refines_a_finished_run(self):
        coarse = self.boxes(*FLOWER, "--snapshot", "run")
        fine = self.boxes("resume", "run", "--eps", 0.004)
        self.assertLess({box for box in coarse if box[0] == "inner"}, set(fine))
        self.assertTrue(all(box[2] - box[1] <= 0.004 for box in fine if box[0] != "inner"))
        self.assertEqual(self.boxes("export", "run"), fine)
        volume = self.summary("export", "run")["volume"]
        self.assertTrue(volume["inner"] < 3.14159265 < sum(volume.values()))

    def test_a_sampling_keeps_its_metric_and_its_proofs_across_a_resume(self):
        words = ["sample", example("cyclooctane"), "--vars", "p(1,3), p(5,3)", "--scale"]
        first = self.summary(*words, "-n", 20, "--seed", 3, "--snapshot", "run")
        more = self.summary("resume", "run", "-n", 80)
        self.assertTrue(0.3 * first["spread"] < more["spread"] < first["spread"] < 0.2)
        self.assertAlmostEqual(self.summary("export", "run")["spread"], more["spread"], delta=1e-7)
        self.assertEqual(self.summary("verify", "run")["certified"], 80)
        for extra, cause in (["--vars", "p,zz"], "no variable 'zz'"), (["--seed", -1], "--seed"), \
                (["--search", "dmdfs"], "default search"):
            self.assertIn(cause, self.run_program(*words, "-n", 5, *extra, status=2).stderr)

    def test_sampling_goes_on_to_its_count(self):
        first = self.boxes("sample", example("circle"), "-n", 30, "--max-boxes", 10,
                           "--snapshot", "run")
        self.assertEqual(len(first), 10)
        self.assertEqual(len(self.boxes("resume", "run")), 30)
        self.assertEqual(len(self.boxes("resume", "run")), 30)
        more = self.boxes("resume", "run", "-n", 50)
        self.assertTrue(len(more) == 50 and set(first) < set(more))

    def test_signals_save_and_export_works_meanwhile(self):
        process = self.start_endless()
        self.assertEqual(self.summary("export", "run")["nodes"], 0)

        def has_progressed():
            process.send_signal(signal.SIGUSR1)
            return self.summary("export", "run")["nodes"] > 0
        self.wait_until(has_progressed)
        process.terminate()
        self.assertEqual(process.wait(60), 143)
        self.assertIn("boxwood resume run", process.stdout.read())
        self.assertEqual(self.summary("export", "run")["reason"], "signal")


class Safety(RunTest):
    def test_a_run_file_has_one_writer_and_is_not_overwritten_unasked(self):
        process = self.start_endless()
        for words in ["resume", "run"], [*FLOWER, "--snapshot", "run", "--overwrite"]:
            self.assertIn("in use", self.run_program(*words, status=1).stderr)
        process.kill()
        process.wait()
        result = self.run_program(*FLOWER, "--snapshot", "run", status=2)
        self.assertIn("--overwrite", result.stderr)
        self.run_program(*FLOWER, "--snapshot", "run", "--overwrite")
        self.assertEqual(self.summary("export", "run")["status"], "complete")
        self.assertEqual(os.listdir(self.folder), ["run"])

    def test_a_cut_off_tail_falls_back(self):
        run = self.folder / "run"
        earlier = self.boxes(*FLOWER, "--snapshot", "run", "--max-boxes", 50)
        size = run.stat().st_size
        self.run_program("resume", "run", "--max-boxes", 50)
        data = run.read_bytes()
        zeroed = data[:size // 512 * 512 + 512].ljust(len(data), b"\0")
        for broken in data[:size + 5], data[:size + 40], zeroed, data[:-1]:
            run.write_bytes(broken)
            self.assertEqual(self.boxes("export", "run"), earlier)
        self.assertEqual(self.boxes("resume", "run"), self.boxes(*FLOWER))

    def test_a_bad_file_is_refused_and_left_untouched(self):
        run = self.folder / "run"
        self.run_program(*FLOWER, "--snapshot", "run", "--max-boxes", 50)
        data = run.read_bytes()
        cases = [(b"", "not a Boxwood run"), (b"variables x; constraints end", "not a Boxwood run"),
                 (data[:8] + b"\x63" + data[9:], "newer Boxwood"), (data[:60], "damaged")]
        for at in [12, len(data) - 1, *random.Random(2).sample(range(16, len(data)), 12)]:
            cases.append((data[:at] + bytes([data[at] ^ 4]) + data[at + 1:], "damaged"))
        for broken, message in cases:
            run.write_bytes(broken)
            for command in "resume", "export":
                self.assertIn(message, self.run_program(command, "run", status=2).stderr)
            self.assertEqual(run.read_bytes(), broken)

    def test_a_box_of_the_wrong_kind_is_refused_though_its_checksum_holds(self):
        shutil.copy(ROOT / "tests/fixtures/optimum-with-certified-box.run", self.folder / "run")
        self.assertIn("do not fit", self.run_program("resume", "run", status=2).stderr)

    def test_a_full_disk_keeps_the_earlier_snapshot(self):
        earlier = self.boxes("solve", example("torus"), "--search", "dfs", "--threads", 1,
                             "--snapshot", "run", "--snapshot-every", 1000, "--max-boxes", 50)
        result = self.run_program("resume", "run", status=1, preexec_fn=small_disk)
        self.assertIn("cannot write run", result.stderr)
        self.assertEqual(self.boxes("export", "run"), earlier)

    def test_version_1_files_open_whole(self):
        for name in "flower", "roots":
            fixture = ROOT / f"tests/fixtures/{name}-v1.run"
            shutil.copy(fixture, self.folder / name)
            expected = sorted(read_boxes(fixture.with_suffix(".csv")))
            self.assertEqual(self.boxes("export", name), expected)
        volume = self.summary("resume", "flower")["volume"]
        self.assertTrue(volume["inner"] < 3.14159265 < sum(volume.values()) < 6)
        self.assertEqual(self.summary("resume", "roots")["boxes"],
                         {"inner": 0, "certified": 16, "undecided": 0, "pending": 0})
