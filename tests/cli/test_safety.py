"""No option, limit or accident harms a run file."""
import itertools
import os
import re
import shutil
import struct

from program import ROOT, example, read_boxes
from test_runs import FLOWER, RunTest

COMMIT, BACKLOG = 4, 7
ROOTS = "variables x in [-4, 4]; y in [-4, 4]; constraints x^3 - x = 0; y^2 + x*y = 2; end"
CHOICES = """variables x in [-3, 3]; y in [-3, 3]; n integer in [1, 3];
constraints (x - n)^2 + y^2 = 1 or (x <= -2 and y >= n) or (x = -1 and y^2 = n); end"""
DESIGN = "variables x in [-3, 3]; y in [-3, 3]; minimize x*y; constraints x^2 + y^2 = 2; end"
STRATEGIES = [
    ["--contract", "auto", "--split", "auto", "--search", "auto", "--explain", "none"],
    ["--contract", "hc4", "--split", "largest", "--search", "dfs", "--explain", "none"],
    ["--contract", "box,newton", "--split", "multi", "--search", "bfs", "--explain", "none"],
    ["--contract", "acid,linear", "--split", "trisect", "--search", "dmdfs", "--explain", "none"],
    ["--contract", "hc4", "--split", "round-robin", "--search", "dbt", "--explain", "all"],
]


def records(data):
    """The type of each, and where it ends."""
    at = 16
    while at < len(data):
        kind, size = struct.unpack_from("<QQ", data, at)
        at += 32 + size
        yield kind, at


def commit_ends(data):
    return [end for kind, end in records(data) if kind == COMMIT]


class Strategies(RunTest):
    def test_any_strategy_goes_on_from_any_other(self):
        cases = [(ROOTS, 1e-3, [(0, 2 ** 0.5), (1, 1), (1, -2), (-1, 2)]),
                 (CHOICES, 0.3, [(2, 0, 1), (-1, 1, 1), (-2.5, 2.5, 2)]), (DESIGN, 0.1, [(1, -1)])]
        for (model, eps, solutions), first, second in itertools.product(cases, *[STRATEGIES] * 2):
            with self.subTest(model=model, first=first, second=second):
                self.run_program("solve", "-", "--eps", eps, "--max-boxes", 3, "--max-nodes", 40,
                                 "--threads", 1, *first, "--snapshot", "run", "--overwrite",
                                 input=model)
                boxes = self.boxes("resume", "run", "--threads", 1, "--max-nodes", 2000, *second)
                self.assertEqual(self.boxes("export", "run"), boxes)
                for point in solutions:
                    self.assertTrue(any(all(lo <= x <= hi for x, lo, hi in zip(
                        point, box[1::2], box[2::2])) for box in boxes), point)

    def test_roots_of_a_run_that_was_resumed_without_proofs_are_there(self):
        shutil.copy(ROOT / "tests/fixtures/roots-then-hc4-v1.run", self.folder / "run")
        for command in "export", "resume":
            self.assertEqual(self.summary(command, "run")["boxes"]["certified"], 3)
        self.assertEqual(self.summary("verify", "run")["certified"], 3)

    def test_a_whole_exponent_takes_a_negative_base_but_not_in_an_older_run(self):
        shutil.copy(ROOT / "tests/fixtures/power-v1.run", self.folder / "old")
        self.assertEqual([box[1] > 0 for box in self.boxes("resume", "old")], [True] * 2)
        for text, count in [("n integer in [2, 3]; constraints x^n = 9;", 3),
                            ("n in [2, 3]; constraints x^n = 9; integer(n);", 3),
                            ("n in {-3, 2}; constraints x^(n + 2) = -0.5;", 1),
                            ("n integer in [0, 1]; constraints x^n = 1; x*(x + 2) = 0;", 2),
                            ("n in {2, 2.5}; constraints x^n = 9;", 2)]:
            self.run_program("solve", "-", "--snapshot", "new", "--overwrite", "--max-nodes", 1,
                             input=f"variables x in [-4, 4]; {text} end")
            boxes = self.boxes("resume", "new")
            self.assertEqual(len(boxes), count, text)
            self.assertTrue(self.summary("verify", "new")["verified"])

    def test_a_question_knows_the_negative_base_too(self):
        (self.folder / "m.mbx").write_text(
            "variables x in [-5, -1]; n integer in [1, 3]; constraints x^n = 9; end")
        bounds = self.summary("why", "m.mbx", "--bound", "x")
        self.assertTrue(-3.1 < bounds["lower"]["value"] <= -3 <= bounds["upper"]["value"] < -2.9)


class Refining(RunTest):
    def test_a_refinement_that_does_not_fit_in_memory_is_the_same(self):
        self.run_program("solve", example("torus"), "--eps", 0.05, "--snapshot", "run")
        shutil.copy(self.folder / "run", self.folder / "roomy")
        whole = self.boxes("resume", "roomy", "--eps", 0.03)
        tight = ["--memory-limit", "1M", "--threads", 2, "--search", "dfs"]
        first = self.summary("resume", "run", "--eps", 0.03, *tight, "--max-nodes", 20000)
        self.assertEqual(first["reason"], "node-limit")
        self.assertGreater(first["boxes"]["pending"] * 64, 1 << 20)
        exported = self.summary("export", "run", "--boxes", "all.csv")
        self.assertEqual(exported["boxes"], first["boxes"])
        self.assertEqual(len(read_boxes(self.folder / "all.csv")), sum(first["boxes"].values()))
        self.run_program("resume", "run", *tight, "--max-nodes", 20000)
        self.assertEqual(self.boxes("resume", "run", *tight, "--snapshot-every", 0.001), whole)
        self.assertEqual(self.boxes("export", "run"), whole)

    def test_a_refinement_that_cannot_start_keeps_the_old_file(self):
        self.run_program(*FLOWER, "--snapshot", "run")
        before = (self.folder / "run").read_bytes()
        for limit, status in ("--memory-limit", 2), ("--disk-limit", 1):
            result = self.run_program("resume", "run", "--eps", 1e-4, limit, "1K", status=status)
            self.assertIn("unchanged", result.stderr)
            self.assertEqual((self.folder / "run").read_bytes(), before)
        self.assertEqual(os.listdir(self.folder), ["run"])


class Disk(RunTest):
    def size(self):
        return sum(path.stat().st_size for path in self.folder.iterdir())

    def test_a_run_stops_within_its_disk_limit_and_goes_on(self):
        for more in [], ["--search", "bfs"], ["--boxes", "boxes.csv"]:
            summary = self.summary("solve", example("torus"), "--snapshot", "run", "--overwrite",
                                   "--disk-limit", "8M", "--threads", 2, *more)
            self.assertEqual(summary["reason"], "disk-limit")
            self.assertTrue(1 << 20 < self.size() <= 8 << 20, self.size())
            exported = self.summary("export", "run")
            self.assertEqual((exported["reason"], exported["boxes"]),
                             ("disk-limit", summary["boxes"]))
        self.assertGreater(self.summary("resume", "run", "--disk-limit", "12M")["nodes"],
                           summary["nodes"])

    def test_snapshots_also_come_by_size(self):
        self.run_program("solve", example("torus"), "--search", "dfs", "--max-boxes", 400000,
                         "--snapshot", "run", "--snapshot-every", 1000)
        ends = commit_ends((self.folder / "run").read_bytes())
        self.assertTrue(any(1 << 20 < end < 5 << 20 for end in ends), ends)

    def test_old_frontiers_do_not_pile_up(self):
        words = ["--search", "bfs", "--threads", 1]
        self.run_program("solve", example("torus"), *words, "--max-nodes", 60000,
                         "--snapshot", "run")
        alone = self.size()
        for _ in range(8):
            last = self.summary("resume", "run", *words, "--max-nodes", 10)
        self.assertLess(self.size(), 4 * alone)
        self.assertEqual(self.summary("export", "run")["boxes"], last["boxes"])
        self.assertEqual(os.listdir(self.folder), ["run"])
        self.run_program("plot", "run", "-o", "report.html")

    def test_boxes_that_wait_are_written_once_and_none_is_lost(self):
        words = ["solve", example("beam"), "--eps", 0.6]
        whole = self.summary(*words)
        for threads, memory in (1, "4M"), (2, "8M"), (3, "40M"):
            often = ["--threads", threads, "--memory-limit", memory, "--snapshot-every", 0.001,
                     "--max-nodes", whole["nodes"] // 3]
            first = self.summary(*words, *often, "--snapshot", "run", "--overwrite")
            self.assertEqual(self.summary("export", "run")["boxes"], first["boxes"])
            saved = records((self.folder / "run").read_bytes())
            self.assertIn(BACKLOG, [kind for kind, _ in saved])
            self.run_program("resume", "run", *often)
            last = self.summary("resume", "run")
            self.assertEqual((last["nodes"], last["boxes"]), (whole["nodes"], whole["boxes"]))

    def test_a_hopeless_paving_is_said_to_be_so_once(self):
        process = self.start("solve", example("torus"), "--eps", 1e-7, "--time-limit", 60)
        self.assertRegex(process.stderr.readline(), r"hopeless.*--eps 0\.\d+, or 'sample")
        process.terminate()
        self.assertNotIn("hopeless", process.communicate()[1])


class Damage(RunTest):
    def setUp(self):
        """Makes a file with six commits, of which the last three end one leg each."""
        super().setUp()
        words = ["--max-boxes", 300, "--threads", 1]
        self.legs = [self.boxes(*FLOWER, "--snapshot", "run", *words)]
        self.legs += [self.boxes("resume", "run", *words) for _ in range(2)]
        self.data = (self.folder / "run").read_bytes()
        self.ends = commit_ends(self.data)

    def zero_a_block(self, after, length=None):
        start = -(-after // 4096) * 4096
        self.broken = (self.data[:start] + bytes(4096) + self.data[start + 4096:])[:length]
        (self.folder / "run").write_bytes(self.broken)

    def test_a_hole_before_a_commit_is_damage_and_what_is_whole_is_salvaged(self):
        self.zero_a_block(self.ends[-2])
        for command in "export", "resume", "verify":
            message = self.run_program(command, "run", status=2).stderr
            self.assertIn(f"last whole snapshot is number {len(self.ends) - 1}", message)
        words = re.search("boxwood (export .*)NEW", message)[1].split()
        self.assertEqual(self.boxes(*words, "new"), self.legs[1])
        self.assertEqual((self.folder / "run").read_bytes(), self.broken)
        self.assertIn("exists", self.run_program(*words, "new", status=2).stderr)
        self.assertIn("another name", self.run_program(*words, "./run", status=2).stderr)
        self.assertEqual(self.boxes("resume", "run", "--salvage", "new", "--overwrite"),
                         self.boxes(*FLOWER))

    def test_a_hole_behind_the_last_commit_is_a_cut_off_tail(self):
        self.zero_a_block(self.ends[-2], length=self.ends[-1] - 1500)
        self.assertEqual(self.boxes("export", "run"), self.legs[1])

    def test_a_gate_that_was_torn_as_it_was_opened_is_a_cut_off_tail(self):
        pending, hash_of_nothing = 9, 0x2D06800538D394C2
        gate = struct.pack("<4Q", pending, 0, hash_of_nothing, 12345) + b"other ranks' records"
        (self.folder / "run").write_bytes(self.data + gate)
        self.assertEqual(self.boxes("export", "run"), self.legs[2])
        (self.folder / "run").write_bytes(self.data[:self.ends[-2]] + gate[:32]
                                          + self.data[self.ends[-2] + 32:])
        self.assertIn("damaged", self.run_program("export", "run", status=2).stderr)

    def test_a_commit_whose_data_was_not_yet_on_the_disk_does_not_count(self):
        at = self.data.rindex(struct.pack("<Q", COMMIT), 0, self.ends[-1] - 100)
        (self.folder / "run").write_bytes(self.data[:at] + b"\x08" + self.data[at + 1:])
        self.assertEqual(self.boxes("export", "run"), self.legs[1])
        self.assertEqual(self.boxes("resume", "run"), self.boxes(*FLOWER))
