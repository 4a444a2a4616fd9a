"""Results, errors and Ctrl-C."""
import os
import pickle
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree

import numpy as np
from package import PackageTest, boxwood

DISC = "variables x in [-1, 1]; y in [-1, 1]; constraints x^2 + y^2 <= 1; end"
# Intervals cannot see that the sides are equal, so no search of this ends.
ENDLESS = """variables v[9] in [0, 1]; constraints
    sin(sum(i=1:9, v(i)))^2 + cos(sum(i=1:9, v(i)))^2 = 1 + 1e-13; end"""


def covers(boxes, point):
    return ((boxes[..., 0] <= point) & (point <= boxes[..., 1])).all(axis=1).any()


class Runs(PackageTest):
    def test_an_output_is_never_the_model_or_the_other_output(self):
        text = "variables x in [0, 2]; constraints x^2 = 2; end"
        with open("p.csv", "w") as file:
            file.write(text)
        for outputs in ({"snapshot": "./p.csv", "overwrite": True}, {"boxes": "p.csv"},
                        {"snapshot": "a.csv", "boxes": "./a.csv"}):
            with self.assertRaisesRegex(boxwood.InputError, "different files"):
                boxwood.solve("p.csv", **outputs)
        boxwood.solve("p.csv", snapshot="run.csv")
        with self.assertRaisesRegex(boxwood.InputError, "is the run file"):
            boxwood.export("run.csv", boxes="run.csv")
        boxwood.salvage("run.csv", "copy")
        self.assertEqual(len(boxwood.export("copy").certified), 1)
        with open("p.csv") as file:
            self.assertEqual(file.read(), text)

    def test_a_child_forked_during_a_run_does_not_keep_its_lock(self):
        worker = threading.Thread(target=boxwood.solve, kwargs=dict(
            eps=1e-6, contract="box", time_limit=0.3, threads=1, snapshot="run", keep_boxes=False),
            args=["examples/decay-fit.mbx"])
        worker.start()
        while not os.path.exists("run") and worker.is_alive():
            time.sleep(0.001)
        child = os.fork()
        if not child:
            time.sleep(60)
            os._exit(0)
        self.addCleanup(os.waitpid, child, 0)
        self.addCleanup(os.kill, child, signal.SIGKILL)
        worker.join()
        self.assertEqual(boxwood.resume("run", max_nodes=1, keep_boxes=False).reason, "node-limit")

    def test_dependent_equations_are_named_and_a_tolerance_helps(self):
        model = ("variables x in [-2, 2]; y in [-2, 2]; z in [-2, 2]; constraints "
                 "ball: x^2 + y^2 + z^2 = 1; again: (x + y)^2 - 2*x*y + z^2 = 1; end")
        exact = boxwood.sample(model, 3)
        self.assertIn(exact.dependent, [("ball",), ("again",)])
        self.assertIn("try tolerance=", repr(exact))
        wider = boxwood.sample(model, 3, tolerance=1e-6)
        self.assertEqual((len(wider.inner), wider.tolerance, wider.dependent, wider.miss),
                         (3, 1e-6, (), None))

    def test_arrays_agree_with_the_summary_and_the_file(self):
        result = boxwood.solve(DISC, eps=0.01, boxes="disc.npy", contract=["hc4"], threads=2)
        self.assertEqual(sorted(result.rows.tolist()), sorted(np.load("disc.npy").tolist()))
        for kind, count in result.counts.items():
            self.assertEqual(getattr(result, kind).shape, (count, 2, 2))
            self.assertEqual((result.kinds == kind).sum(), count)
        self.assertEqual((result.eps, result.threads, result.reason), (0.01, 2, None))
        np.testing.assert_array_equal(result["y"], result.boxes[:, 1])
        np.testing.assert_array_equal(pickle.loads(pickle.dumps(result)).boxes, result.boxes)

    def test_workers_have_statistics_which_a_run_file_keeps(self):
        result = boxwood.solve(DISC, eps=0.01, threads=2, snapshot="disc.run")
        for run in result, boxwood.export("disc.run"):
            self.assertEqual(len(run.workers), 2)
            self.assertEqual(sum(worker["nodes"] for worker in run.workers), result.nodes)
            self.assertTrue(0 <= run.serial_share <= 1)

    def test_a_vector_goes_by_its_name(self):
        result = boxwood.solve("variables x in [5, 6]; v[2] in [0, 1]; constraints x >= v'*v; end",
                               no_eliminate=np.True_, eps=np.array(0.5))
        self.assertEqual((result["v"].tolist(), result.eps), ([[[0, 1], [0, 1]]], 0.5))
        self.assertRaisesRegex(KeyError, "no variable 'w'", result.__getitem__, "w")

    def test_no_solution(self):
        result = boxwood.solve("variables x; constraints x^2 < 0; end")
        self.assertEqual(result.boxes.shape, (0, 1, 2))
        self.assertEqual(repr(result), "infeasible: proved to have no solution")
        self.assertIsNone(result._repr_svg_())

    def test_repr_rounds_outward(self):
        self.assertIn("x in [0.6666666666, 0.6666666667]",
                      repr(boxwood.solve("variables x in [0, 1]; constraints 3*x = 2; end")))

    def test_results_draw_themselves(self):
        for result in [boxwood.solve(DISC, eps=0.1), boxwood.sample(DISC, 5, vars=["x"])]:
            self.assertTrue(ElementTree.fromstring(result._repr_svg_()).tag.endswith("svg"))
            self.assertNotEqual(result.svg(["y", "x"]), result.svg())
            self.assertRaisesRegex(boxwood.InputError, "z", result.svg, "x,z")

    def test_run_files(self):
        result = boxwood.solve(Path("examples/flower.mbx"), eps=0.1, snapshot=Path("a.run"),
                               keep_boxes=False)
        self.assertRaisesRegex(boxwood.InputError, "keep_boxes", getattr, result, "boxes")
        self.assertEqual(len(boxwood.export("a.run").inner), result.counts["inner"])
        self.assertEqual(boxwood.verify("a.run").inner, result.counts["inner"])
        self.assertRaises(boxwood.Error, boxwood.solve, DISC, snapshot="a.run")
        boxwood.plot("a.run", "a.svg")
        self.assertIn("<svg", Path("a.svg").read_text())

    def test_errors_carry_the_message(self):
        for model, options, words in [("variables x; constraints y <= 1; end", {}, "1:26: unknown"),
                                      (DISC, {"eps": -1}, "eps needs a positive"),
                                      (DISC, {"colour": 1}, "unknown option"),
                                      ("absent.mbx", {}, "absent.mbx"), ("a\0b", {}, "NUL")]:
            self.assertRaisesRegex(boxwood.Error, words, boxwood.solve, model, **options)
        self.assertRaises(OSError, boxwood.solve, DISC, boxes="absent/boxes.csv")
        self.assertRaises(TypeError, boxwood.solve, 3)
        with self.assertWarnsRegex(boxwood.ModelWarning, "unbounded") as caught:
            boxwood.why("variables a, b in [0, 1];")
        self.assertEqual(caught.filename, __file__)

    def test_threads_solve_at_once(self):
        with ThreadPoolExecutor(3) as pool:
            counts = list(pool.map(lambda _: boxwood.solve(DISC, eps=0.01).counts, range(3)))
        self.assertEqual(counts, [boxwood.solve(DISC, eps=0.01).counts] * 3)

    def test_too_many_boxes_stop_the_run(self):
        with mock.patch("boxwood.solving._MOST_BYTES", 1000):
            result = boxwood.solve(DISC, eps=1e-12)
        self.assertEqual(result.reason, "memory-limit")
        self.assertEqual(len(result.boxes), sum(result.counts.values()))

    def interrupt(self, is_ready, function, *arguments, **options):
        def press():
            while not is_ready():
                time.sleep(0.01)
            os.kill(os.getpid(), signal.SIGINT)

        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))
        threading.Thread(target=press, daemon=True).start()
        with self.assertRaises(KeyboardInterrupt) as caught:
            function(*arguments, **options)
        return caught.exception.result

    def test_ctrl_c_loses_nothing(self):
        result = self.interrupt(Path("a.run").exists, boxwood.solve, DISC, eps=1e-12,
                                snapshot="a.run")
        self.assertEqual((result.status, result.reason), ("stopped", "signal"))
        self.assertEqual(len(result.boxes), sum(result.counts.values()))
        for point in [(0, 0), (1, 0), (0, -1), (-0.7, 0.7)]:
            self.assertTrue(covers(result.boxes, point))
        self.assertGreater(boxwood.resume("a.run", max_nodes=1000).nodes, result.nodes)

    def test_ctrl_c_ends_a_question(self):
        asked, ask = threading.Event(), boxwood.questions.library.bw_session_why

        def announce(*arguments):
            asked.set()
            return ask(*arguments)

        with mock.patch.object(boxwood.questions.library, "bw_session_why", announce):
            answer = self.interrupt(asked.is_set, boxwood.why, ENDLESS, time_limit=100)
        self.assertEqual(answer.status, "unknown")

    def test_answers(self):
        model = boxwood.Model()
        x = model.real("x", 0, 10)
        model.add(x >= 5, "high", soft=2)
        model.add(x <= 3, "low", soft=0.5)
        self.assertEqual(repr(boxwood.why(model)),
                         "infeasible: a minimal conflict\n  high: x >= 5\n  low: x <= 3")
        answer = boxwood.relax(model)
        self.assertEqual((answer.dropped, answer.cost, answer.conflict), (["low"], 0.5, []))
        self.assertGreaterEqual(answer.solution["x"][1], 5)
        answer = boxwood.why("variables x in [0, 1];", assume=["x >= 2;", "x >= 0"])
        self.assertEqual(answer.bounds, (("x", True, 1),))

    def test_relax_drops_single_passes_if_asked(self):
        text = ("constants r[4] = (1; 9; 1.2; 1.1); variables x in [0, 10]; constraints "
                "for i = 1:4; soft(1) near: abs(x - r(i)) <= 0.5; end end")
        self.assertEqual(boxwood.relax(text).dropped, ["near"])
        self.assertEqual(boxwood.relax(text, unfold=True).dropped, ["near(2)"])

    def test_a_result_names_its_roots_and_clusters_even_without_its_boxes(self):
        result = boxwood.solve("variables x in [-9, 9]; constraints (x - 0.1)^2*(x - 3) = 0; end",
                               keep_boxes=False)
        self.assertTrue(len(result.proved) == 1 and covers(result.proved, [3]))
        (cluster,) = pickle.loads(pickle.dumps(result)).clusters
        self.assertTrue(covers(np.array([cluster.hull]), [0.1]))
        self.assertEqual((cluster.cause, cluster.is_wide), ("multiple-root", False))
        self.assertRegex(repr(result), "certified: x.*\n.*undecided.*\n.*Likely cause: a multiple")

    def test_integers_need_no_bounds_and_unused_variables_draw_a_warning(self):
        model = boxwood.Model()
        n = model.integer("n")
        model.integer("spare", 1, 1)
        model.add(n * n == 49)
        with self.assertWarnsRegex(boxwood.ModelWarning, "'spare' is used in no constraint"):
            self.assertEqual(boxwood.solve(model).proved[:, 0].tolist(), [[-7, -7], [7, 7]])
