"""The benchmark harness, on tiny suites and with a mock of RealPaver."""
import json
import os
import subprocess
import sys

from program import PROGRAM, ROOT, ProgramTest, example

# It reports the STATUS and the BOXES that it is told to.
PEER = """#!/bin/sh
echo run >> "$CALLS"
printf '   Time........ 0.500 (seconds)\\n   Search status..... %s\\n' "${STATUS:-complete}"
[ "$STATUS" != partial ] || echo '   Time........ 100 (seconds)'
[ -d model.sol ] || printf "$BOXES" > model.sol
"""
SUITE = """
[models.segment]
file = "segment.mbx"
options = "--eps 0.1 --threads 1"
check = "paving"
[ways]
Boxwood = ""
mock.peer = "RP_SOLVER"
"""


def boxes(*labelled):
    return "".join(f"\nSOLUTION 1 [1] [{kind}]\n(x = {side})\n" for kind, side in labelled)


RIGHT = boxes(("exact", "[1, 1.5]"), ("unvalidated", "[1.5, 2.1]"), ("feasible", "2"))


class Harness(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("segment.mbx", "variables x in [0, 3]; constraints x >= 1; x <= 2; end")
        self.write("tiny.toml", SUITE)
        self.write("peer", PEER).chmod(0o755)

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def bench(self, *words, status=0, **variables):
        settings = {"BOXWOOD": PROGRAM, "RP_SOLVER": "./peer", "BOXES": RIGHT,
                    "REAL_MODELS": "none", "CALLS": str(self.folder / "calls"), **variables}
        done = subprocess.run([sys.executable, ROOT / "bench/bench.py", *map(str, words)],
                              cwd=self.folder, env=os.environ | settings, capture_output=True,
                              text=True, timeout=300)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout + done.stderr

    def measure(self, *words, **settings):
        """What was printed, and the record of the first model."""
        printed = self.bench("run", "tiny.toml", "-o", "out.json", *words, **settings)
        result = json.loads((self.folder / "out.json").read_text())["tiny"]
        return printed, next(iter(result["models"].values()))

    def results(self, name, suite="tiny", commit="abc", **models):
        """A file in which each model has ways, and each way a status and times."""
        records = {model: {"options": "", "part": "tune", "ways": {
            way: {"status": status, "seconds": times} for way, (status, *times) in ways.items()}}
            for model, ways in models.items()}
        return self.write(name, json.dumps({suite: {
            "machine": {"processor": "P", "cores": 2, "isas": ["avx2"]}, "commit": commit,
            "options": "", "rounds": 3, "average": "median", "models": records}}))

    def test_both_sides_run_equally_often(self):
        printed, model = self.measure()
        self.assertNotIn("wrong", model)
        self.assertEqual([len(way["seconds"]) for way in model["ways"].values()], [3, 3])
        self.assertEqual((self.folder / "calls").read_text().count("run"), 3)
        self.assertIn("geometric mean", printed)
        self.assertNotIn(str(self.folder), (self.folder / "out.json").read_text())

    def test_a_lost_solution_or_a_false_proof_gives_no_ratio(self):
        gap = boxes(("unvalidated", "[1, 1.4]"), ("unvalidated", "[1.41, 2]"))
        for whose, answer in (("first", gap), ("first", ""),
                              ("second", RIGHT + boxes(("exact", "[1.9, 2.5]"))),
                              ("second", RIGHT + boxes(("feasible", "0.5")))):
            printed, model = self.measure("--rounds", 1, status=1, BOXES=answer)
            self.assertIn(f"of the {whose} lie outside", model["wrong"][0])
            self.assertNotIn("geometric mean", printed)

    def test_one_box_missing_among_many_is_seen(self):
        sides = [f"[{1 + i / 512}, {1 + (i + 1) / 512}]" for i in range(512)]
        self.measure("--rounds", 1, BOXES=boxes(*(("exact", side) for side in sides)))
        del sides[300]
        self.measure("--rounds", 1, status=1, BOXES=boxes(*(("exact", side) for side in sides)))

    def test_a_time_out_is_shown_and_not_solved(self):
        printed, model = self.measure("--rounds", 1, STATUS="partial")
        self.assertEqual(model["ways"]["mock"]["status"], "time-out")
        self.assertRegex(printed, r"time-out .*\| over ")
        self.assertNotIn("geometric mean", printed)
        self.write("tiny.toml", f"models.endless = {{file = '{example('torus')}', limit = 0.1, "
                                "options = '--eps 1e-9 --search dfs'}")
        self.assertEqual(self.measure("--rounds", 1)[1]["ways"]["Boxwood"]["status"], "time-out")

    def test_a_peer_that_hangs_or_crashes_is_not_solved(self):
        for script, status in ("exec sleep 100", "time-out"), ("exit 1", "failed"):
            self.write("peer", f"#!/bin/sh\n{script}\n")
            model = self.measure("--rounds", 1, "--ways", "mock", "--limit", 0.2)[1]
            self.assertEqual(model["ways"]["mock"]["status"], status)

    def test_known_answers_are_checked(self):
        suite = "models.segment = {file = 'segment.mbx', options = 'volume', known = [%s, %s]}"
        self.write("tiny.toml", suite % (1, 1))
        self.measure("--rounds", 1)
        self.write("tiny.toml", suite % (2, 2))
        self.assertIn("misses the known", self.measure("--rounds", 1, status=1)[0])

    def test_boxwood_runs_alone_or_against_another_build(self):
        self.assertEqual(list(self.measure("--alone", "--rounds", 1)[1]["ways"]), ["Boxwood"])
        self.assertIn("too few runs", self.measure("--against", PROGRAM, "--rounds", 1)[0])

    def test_compare_tells_a_change_from_noise(self):
        old = {"Boxwood": ("solved", 1, 1.1, 1.2)}
        before = self.results("a.json", a=old, b=old, c=old)
        after = self.results("b.json", a={"Boxwood": ("solved", 0.5, 0.55, 0.6)},
                             b={"Boxwood": ("solved", 0.9, 0.95, 1.05)},
                             c={"Boxwood": ("time-out", 9)})
        self.assertRegex(self.bench("compare", before, after),
                         r"1.1 ±9% .* 2.00x .* faster \|\n.* within noise \|\n.* lost \|")

    def test_publish_merges_and_rewrites_only_what_was_measured(self):
        region = "<!-- suite {} -->\nold {}\n<!-- end -->\n".format
        page = self.write("page.md", "prose\n" + region("systems", 1) + region("optima", 2))
        words = ["--into", "kept.json", "--page", page]
        won = {"Boxwood": ("solved", 1), "Ibex": ("solved", 4)}
        lost = {"Boxwood": ("time-out", 10), "Ibex": ("solved", 9)}
        self.bench("publish", self.results("a.json", "systems", won=won), *words)
        self.bench("publish", self.results("b.json", "systems", lost=lost), *words)
        self.assertRegex(page.read_text(), r"(?s)^prose.*all \| 2 \| 1 \| 2 \| 4x \(of 1\).*"
                                           r"only by Ibex: lost.*old 2")
        self.assertTrue((self.folder / "performance-profile.svg").exists())
        later = self.results("c.json", "systems", "def", won=won)
        self.assertIn("would lose", self.bench("publish", later, *words, status=2))
        self.bench("publish", later, "--replace", *words)

    def test_a_family_is_in_one_part(self):
        for name in "Katsura-14", "Katsurabis-14", "katsura50", "ex2_1_1", "ex2_1_5bis", "ex7_3_6":
            self.write(f"{name}.bch", "variables x in [0, 1]; constraints x = 1; end")
        self.write("tiny.toml", "rounds = 1\nmodels.all = {file = '*.bch', split = 'set'}")
        self.measure()
        models = json.loads((self.folder / "out.json").read_text())["tiny"]["models"]
        self.assertEqual({(name[:3].lower(), model["part"]) for name, model in models.items()},
                         {("kat", "report"), ("ex2", "tune"), ("ex7", "report")})

    def test_bad_suites_get_a_message(self):
        for text, message in (("[models", "tiny.toml"), ("models.a.file = 'gone.mbx'", "gone.mbx"),
                              ("models.a.fiel = 'x'", "no such key: 'fiel'"),
                              (SUITE.replace("RP_SOLVER", "X"), "no peer 'X'"),
                              (SUITE.replace("paving", "x"), "no check 'x'")):
            self.write("tiny.toml", text)
            self.assertIn(message, self.bench("run", "tiny.toml", status=2))

    def test_the_manual_is_up_to_date_and_has_every_suite(self):
        manual = (ROOT / "docs/performance.md").read_text()
        kept = self.write("kept.json", (ROOT / "bench/results.json").read_text())
        page = self.write("page.md", manual)
        self.bench("publish", "--into", kept, "--page", page)
        self.assertEqual(page.read_text(), manual)
        for suite in (ROOT / "bench/suites").glob("*.toml"):
            self.assertIn(f"<!-- suite {suite.stem} -->", manual)

    def test_bisection_of_the_whole_formula_keeps_the_planted_solutions(self):
        self.write("tiny.toml", f"""
            rounds = 4
            models.a = {{make = "{ROOT}/bench/generate.py clauses 3 3 3 6 {{round}}", \
                         options = "--threads 1 --contract hc4", check = "paving"}}
            ways.simplified = "--split round-robin"
            ways.whole = "--split round-robin --no-simplify"
            ways.multi = "--split multi --no-simplify"
            """)
        self.assertEqual({way["status"] for way in self.measure()[1]["ways"].values()}, {"solved"})
