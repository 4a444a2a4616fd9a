"""boxwood.components, and the declarations that go with it."""
import pickle

import numpy as np
from package import PackageTest, boxwood


def arcs(periodic):
    model = boxwood.Model()
    angle = (model.periodic if periodic else model.real)("angle", -boxwood.pi, boxwood.pi)
    model.add(boxwood.cos(2 * angle) >= 0.5)
    return model


class Components(PackageTest):
    def test_a_periodic_variable_wraps_round(self):
        for periodic, count in (False, 3), (True, 2):
            result = boxwood.components(arcs(periodic))
            self.assertEqual((result.count, result.at_least), (count, count))
        self.assertIn("at least 2", repr(pickle.loads(pickle.dumps(result))))
        middle = result.components[1]
        self.assertTrue(middle.proved)
        self.assertEqual(result.boxes[result.labels == 1].max(), middle.hull[0][1])
        self.assertEqual(np.sum(result.labels == 1), sum(middle.boxes.values()))

    def test_runs(self):
        boxwood.solve(arcs(True), snapshot="plain.run")
        self.assertEqual(boxwood.components("plain.run").count, 2)
        with self.assertRaisesRegex(boxwood.InputError, "eps"):
            boxwood.components("plain.run", eps=0.1)
        part = boxwood.components(arcs(True), max_nodes=1, snapshot="own.run", keep_boxes=False)
        with self.assertRaises(boxwood.InputError):
            part.labels
        self.assertEqual(boxwood.resume("own.run").at_least, 2)

    def test_no_solution(self):
        result = boxwood.components("variables x in [0, 1]; constraints x >= 2; end")
        self.assertEqual((result.status, result.components, len(result.labels), len(result.boxes)),
                         ("infeasible", (), 0, 0))

    def test_laws_are_written(self):
        model = boxwood.Model()
        model.add(model.normal("x", 10, 0.5) <= model.normal("y", 0, 1, 0, size=2)[0])
        self.assertIn("x normal(10, 0.5);\n  y[2] normal(0, 1) in [0, oo];", str(model))
