"""boxwood components: of a model and of a run, with its files and limits."""
import csv
import json
import signal
import time

import numpy

from program import ProgramTest, example

OVALS = """variables x in [-3, 3]; y in [-3, 3];
constraints ((x - 1)^2 + y^2)*((x + 1)^2 + y^2) <= 0.96; end"""
ENDLESS = ["components", example("decay-fit"), "--eps", 1e-7]


def claim(result):
    return result["count"], result["at_least"]


class Components(ProgramTest):
    def setUp(self):
        super().setUp()
        (self.folder / "m.mbx").write_text(OVALS)

    def test_it_says_what_is_proved(self):
        text = self.run_program("components", "m.mbx", "--eps", 0.02).stdout
        self.assertIn("at least 2 connected components", text)
        result = self.summary("components", "m.mbx", "--eps", 0.02)
        for cluster, side in zip(result["components"], (-1, 1)):
            (x, _), (y, _) = cluster["solution"]
            self.assertLess(((x - 1)**2 + y**2) * ((x + 1)**2 + y**2), 0.96)
            self.assertTrue(cluster["proved"] and all(side * x > 0 for x in cluster["hull"][0]))
        self.assertEqual(claim(self.summary("components", "m.mbx", "--eps", 0.02, "--vars", "y")),
                         (1, 1))

    def test_the_result_is_the_same_on_any_threads(self):
        one, three = (self.summary("components", "m.mbx", "--eps", 0.005, "--threads", threads)
                      for threads in (1, 3))
        self.assertEqual(one["components"], three["components"])

    def test_each_box_gets_its_cluster(self):
        for name in "b.csv", "b.npy":
            result = self.summary("components", "m.mbx", "--eps", 0.02, "--boxes", name)
        with open(self.folder / "b.csv", newline="") as file:
            heading, *rows = csv.reader(file)
        self.assertEqual(heading, ["kind", "x_lo", "x_hi", "y_lo", "y_hi", "cluster"])
        self.assertEqual(len(rows), sum(result["boxes"].values()))
        self.assertTrue(all(row[-1] == "01"[float(row[1]) > 0] for row in rows))
        self.assertEqual(sorted(map(tuple, numpy.load(self.folder / "b.npy")[:, 1:])),
                         sorted(tuple(map(float, row[1:])) for row in rows))

    def test_a_run_is_stopped_resumed_and_refined(self):
        part = self.summary("components", "m.mbx", "--eps", 1, "--max-nodes", 1,
                            "--snapshot", "run")
        self.assertEqual((part["status"], part["count"]), ("stopped", 1))
        self.assertEqual(self.summary("export", "run")["components"], part["components"])
        self.assertEqual(self.summary("resume", "run")["status"], "complete")
        fine = self.summary("resume", "run", "--eps", 0.02)
        self.assertEqual(claim(fine), (2, 2))
        self.assertEqual(self.summary("components", "run")["components"], fine["components"])
        self.assertTrue(self.summary("verify", "run")["verified"])
        self.run_program("plot", "run", "-o", "run.html")

    def test_any_paving_has_components_and_no_other_run(self):
        self.summary("solve", "m.mbx", "--eps", 0.02, "--snapshot", "run")
        before = (self.folder / "run").read_bytes()
        self.assertEqual(claim(self.summary("components", "run")), (2, 2))
        self.assertEqual(claim(self.summary("components", "run", "--vars", "y")), (1, 1))
        refusal = self.run_program("components", "run", "--eps", 1, status=2).stderr
        self.assertIn("no --eps", refusal)
        self.assertEqual((self.folder / "run").read_bytes(), before)
        self.assertNotIn("count", self.summary("export", "run"))
        self.assertEqual(claim(self.summary("resume", "run", "--components")), (2, 2))
        for words in (("solve", example("spring")), ("sample", "m.mbx", "-n", 3),
                      ("ranges", "m.mbx")):
            self.summary(*words, "--max-nodes", 50, "--snapshot", "run", "--overwrite")
            self.assertIn("no paving", self.run_program("components", "run", status=2).stderr)
            self.run_program("resume", "run", "--components", status=2)

    def test_the_memory_limit_stops_a_search_and_refuses_a_run(self):
        result = self.summary("components", example("circle"), "--eps", 1e-9, "--threads", 1,
                              "--memory-limit", "8M", "--snapshot", "run")
        self.assertEqual((result["reason"], result["count"]), ("memory-limit", 1))
        self.summary("solve", example("circle"), "--eps", 1e-9, "--max-boxes", 120000,
                     "--snapshot", "run", "--overwrite")
        refusal = self.run_program("components", "run", "--threads", 1, "--memory-limit", "1M",
                                   "--boxes", "b.csv", status=2).stderr
        self.assertIn("--memory-limit", refusal)
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()), ["m.mbx", "run"])

    def test_a_signal_leaves_a_result(self):
        process = self.start(*ENDLESS, "--time-limit", 100, "--snapshot", "run", "--json")
        while not (self.folder / "run").exists() and process.poll() is None:
            time.sleep(0.005)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate(timeout=100)[0])
        self.assertEqual((process.returncode, result["reason"]), (130, "signal"))
        self.assertGreaterEqual(result["count"], 1)

    def test_a_hopeless_default_eps_is_raised(self):
        self.assertEqual(self.summary("components", "m.mbx", "--max-nodes", 9)["eps"], 1e-3)
        self.assertGreater(self.summary("components", example("torus"), "--max-nodes", 9)["eps"],
                           1e-3)
