"""boxwood solve, as a user meets it."""
import ast
import os
import pty
import signal
import struct
import termios

from program import ProgramTest, example, read_boxes, small_disk

KINDS = ["inner", "certified", "undecided", "pending"]


class Output(ProgramTest):
    def test_json_csv_and_npy_agree(self):
        words = ["solve", example("flower"), "--eps", 0.05, "--max-boxes", 500, "--threads", 1]
        summary = self.summary(*words, "--boxes", "out.csv")
        self.assertEqual((summary["status"], summary["reason"]), ("stopped", "box-limit"))
        self.assertEqual(summary["variables"], ["x", "y"])
        text = (self.folder / "out.csv").read_text()
        self.assertTrue(text.startswith("kind,x_lo,x_hi,y_lo,y_hi\n"))
        self.assertEqual(self.run_program(*words, "--boxes", "-").stdout, text)
        boxes = read_boxes(self.folder / "out.csv")
        for kind in KINDS:
            areas = [(b[2] - b[1]) * (b[4] - b[3]) for b in boxes if b[0] == kind]
            self.assertEqual(len(areas), summary["boxes"][kind])
            self.assertAlmostEqual(sum(areas), summary["volume"][kind])

        self.run_program(*words, "--boxes=out.npy")
        data = (self.folder / "out.npy").read_bytes()
        self.assertEqual(data[:10], b"\x93NUMPY\1\0\x76\0")
        self.assertEqual(ast.literal_eval(data[10:128].decode())["shape"], (len(boxes), 5))
        rows = [(KINDS[int(row[0])], *row[1:]) for row in struct.iter_unpack("5d", data[128:])]
        self.assertEqual(rows, boxes)

    def test_matrix_names_are_quoted_and_infinity_is_null(self):
        model = "variables m[2][2]; constraints m(1, 1) >= 0; end"
        summary = self.summary("solve", "-", "--boxes", "out.csv", input=model)
        self.assertIsNone(summary["volume"]["inner"])
        lines = (self.folder / "out.csv").read_text().splitlines()
        self.assertTrue(lines[0].startswith('kind,"m(1,1)_lo","m(1,1)_hi",'))
        self.assertTrue(lines[1].startswith("inner,0,inf,-inf,inf"))

    def test_people_get_words_and_a_few_solutions(self):
        result = self.run_program("solve", "-", input="variables x; constraints x^2 = 2 end")
        self.assertIn("x in [1.414213562, 1.414213563]", result.stdout)
        self.assertEqual(result.stderr, "")
        result = self.run_program("solve", "-", input="variables x; constraints x^2 < 0 end")
        self.assertIn("proved to have no solution", result.stdout)

    def test_a_multiple_root_is_one_cluster(self):
        model = "variables x in [-1, 2]; constraints sin(x) = x end"
        clusters = self.summary("solve", "-", input=model)["clusters"]
        self.assertEqual([cluster["cause"] for cluster in clusters], ["multiple-root"])

    def test_progress_shows_on_a_terminal(self):
        ours, theirs = pty.openpty()
        termios.tcsetwinsize(theirs, (24, 200))
        self.start("solve", example("torus"), "--eps", 1e-6, stderr=theirs)
        os.close(theirs)
        line = b""
        while b"\033[K" not in line:
            line += os.read(ours, 1000)
        self.assertRegex(line, rb"widest pending .* pending; x in \[-2\.\d+, 2\.\d+\], y in")
        os.close(ours)

    def test_threads_follow_the_affinity_mask(self):
        one = {min(os.sched_getaffinity(0))}
        summary = self.summary("solve", example("circle"),
                               preexec_fn=lambda: os.sched_setaffinity(0, one))
        self.assertEqual(summary["threads"], 1)

    def test_help_and_version(self):
        self.assertIn("--no-eliminate", self.run_program("--help").stdout)
        self.assertRegex(self.run_program("--version").stdout, r"^boxwood \d")


class Failures(ProgramTest):
    def test_bad_input_is_status_2(self):
        circle = example("circle")
        for words, message in [([], "no command"), (["solve"], "needs a file"),
                               (["pave", circle], "unknown command"),
                               (["solve", circle, "--thread", 2], "did you mean --threads"),
                               (["solve", circle, "--eps"], "needs a value"),
                               (["solve", circle, "--boxes", "a.txt"], ".csv or .npy")]:
            self.assertIn(message, self.run_program(*words, status=2).stderr)
        result = self.run_program("solve", "-", input="variables\n x y;", status=2)
        self.assertTrue(result.stderr.startswith("<stdin>:2:4: "))

    def test_missing_files_are_status_1(self):
        self.assertIn("no.mbx", self.run_program("solve", "no.mbx", status=1).stderr)
        self.run_program("solve", example("circle"), "--boxes", "no/out.csv", status=1)

    def test_a_full_disk_leaves_the_old_file_alone(self):
        for name in "out.csv", "out.npy":
            (self.folder / name).write_text("old")
            result = self.run_program("solve", example("torus"), "--boxes", name, status=1,
                                      preexec_fn=small_disk)
            self.assertIn(f"cannot write {name}", result.stderr)
            self.assertEqual((self.folder / name).read_text(), "old")
        self.assertEqual(len(os.listdir(self.folder)), 2)
        with open("/dev/full", "w") as full:
            result = self.run_program("solve", example("circle"), stdout=full, status=1)
        self.assertIn("No space left", result.stderr)

    def test_a_closed_pipe_ends_the_run(self):
        process = self.start("solve", example("torus"), "--boxes", "-")
        process.stdout.readline()
        process.stdout.close()
        self.assertEqual(process.wait(60), 1)
        self.assertIn("Broken pipe", process.stderr.read())

    def test_a_signal_stops_the_run_and_reports_what_is_pending(self):
        for number in signal.SIGINT, signal.SIGTERM:
            process = self.start("solve", example("torus"), "--boxes", "-")
            process.stdout.readline()
            process.send_signal(number)
            self.assertIn("pending,", process.stdout.read())
            self.assertEqual(process.wait(60), 128 + number)
            self.assertIn("Stopped by a signal", process.stderr.read())
