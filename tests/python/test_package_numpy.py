"""Expressions do what NumPy does with numbers."""
import contextlib
import copy
import io
import pickle
import sys
import types
import warnings
from unittest import mock

import numpy as np
from package import PackageTest, boxwood

A = np.array([[0.5, 0.25, 0.125], [0.75, 0.375, 0.625]])
V = np.array([0.25, 0.5, 0.875])
UNARY = """sqrt cbrt exp exp2 expm1 log log2 log10 log1p sin cos tan arcsin arccos arctan sinh cosh
    tanh arcsinh arctanh sign floor ceil trunc abs fabs square negative reciprocal deg2rad rad2deg
    sinc sum prod mean transpose ravel cumsum trace""".split()
BINARY = """add subtract multiply divide power arctan2 hypot minimum maximum mod floor_divide
    logaddexp matmul dot""".split()
CASES = [
    *(f"np.{name}(X)" for name in UNARY), *(f"np.{name}(X, v)" for name in BINARY),
    *(f"np.{name}(A, v)" for name in BINARY),
    "X @ X.T", "X[:, :2] * v[:2]", "A[:, :2] - X[0, :2]", "X[:, 0][:, None] + v", "X[-1, [2, 0]]",
    "X.sum(axis=0)", "X.mean(1)", "X.reshape(3, 2)[1:]", "np.linalg.norm(X)", "v[V > 0.3]",
    "np.linalg.norm(X, 1, axis=1)", "np.linalg.det(X[:, 1:])", "np.where(X > 0.3, X, -v)",
    "np.clip(X, 0.3, v)", "np.cos(np.concatenate([v, X[0]]))", "np.outer(v, v).sum()",
    "np.multiply.outer(v, V)", "np.diff(v)", "np.cos(np.array([v[0], v[1]]))", "np.cross(v, V)",
    "np.max(X)", "np.min(X, axis=0)", "(X > 0.3).sum(axis=1)", "sum(x < 0.6 for x in v)",
    "np.sum((X > 0.3) & (v < 0.6))", "V @ (v >= 0.5)", "2 * (v[0] < v[1]) - (v[1] < v[0])",
    "np.count_nonzero(np.diff(v) > 0.3)"]


def holds(model, condition):
    return boxwood.why(model, assume=condition).status == "feasible"


class LikeNumPy(PackageTest):
    def setUp(self):
        super().setUp()
        self.model = boxwood.Model()

    def test_values_and_shapes_agree_with_numpy(self):
        names = {"np": np, "A": A, "V": V}
        unknowns = {"X": self.model.real("X", A, A), "v": self.model.real("v", V, V)}
        for case in CASES:
            with self.subTest(case):
                ours = boxwood.constant(eval(case, {**names, **unknowns}))
                numbers = np.asarray(eval(case, {**names, "X": A, "v": V}))
                self.assertEqual(ours.shape, numbers.shape)
                self.assertTrue(holds(self.model, abs(ours - numbers) <= 1e-12))

    def test_a_matrix_equation(self):
        X = self.model.real("X", -9, 9, size=(2, 2))
        self.model.add(np.array([[2, 1], [1, 1]]) @ X == np.eye(2))
        result = boxwood.solve(self.model)
        self.assertEqual(result.variables, ("X(1,1)", "X(1,2)", "X(2,1)", "X(2,2)"))
        np.testing.assert_allclose(result[X].mean(-1), [[[1, -1], [-1, 2]]])
        self.assertTrue(holds(self.model, np.any(X > 1.5)))
        self.assertFalse(holds(self.model, np.all(X > 0)))

    def test_each_entry_has_its_own_domain(self):
        self.model.real("x", [0, -np.inf], np.array([1, 2]))
        self.model.integer("n", [[1], [2]], 5, size=(2, 2))
        self.model.real("row", 0, [[1, 2]])
        self.model.real("one", [3], [4])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", boxwood.ModelWarning)
            hull = boxwood.solve(self.model).hull
        self.assertEqual(hull, ((0, 1), (-np.inf, 2), (1, 5), (1, 5), (2, 5), (2, 5), (0, 1),
                                (0, 2), (3, 4)))
        self.assertRaisesRegex(boxwood.InputError, "shapes", self.model.real, "y", [0, 1], size=3)

    def test_each_entry_has_its_own_law(self):
        self.model.add(self.model.normal("r", [100, 220], 5) >= [100, 220])
        lower, upper = boxwood.volume(self.model).enclosure
        self.assertTrue(lower <= 0.25 <= upper < 0.26)

    def test_a_plain_vector_still_goes_with_the_rows_of_a_plain_matrix(self):
        v = self.model.real("v", [1, 2], [1, 2])
        self.assertTrue(holds(self.model, np.ones((2, 3)) * v == [[1, 1, 1], [2, 2, 2]]))
        with self.assertWarnsRegex(boxwood.ModelWarning, "unlike in NumPy"):
            self.assertTrue(holds(self.model, np.ones((2, 2)) * v == [[1, 1], [2, 2]]))
        self.assertTrue(holds(self.model, np.ones((2, 2)) * v[None, :] == [[1, 2], [1, 2]]))

    def test_a_sum_of_conditions_is_a_count(self):
        x = self.model.real("x", 0, 10)
        self.model.add(sum(abs(x - reading) <= 1 for reading in (3, 9, 4)) > 1)
        self.assertEqual(boxwood.solve(self.model).outliers[0].terms, (2,))

    def test_an_interval_constant_is_one_unknown_number(self):
        x, k = self.model.real("x", 0, 10), boxwood.interval(2, 4)
        self.model.add(k * x <= 8)
        result = boxwood.solve(self.model, eps=0.01)
        self.assertTrue(1.9 < result.inner.max() <= 2 and 4 <= result.boxes.max() < 4.1)
        self.model.add(x >= k)
        self.assertEqual(str(self.model).count("[2, 4]"), 1)

    def test_deep_models_can_be_pickled_and_copied(self):
        x = self.model.real("x", 0, 1, size=3000)
        total = sum(x)
        self.model.add(total <= 5, "cap", soft=2)
        self.model.add(total >= 1)
        self.model.minimize(total * x[0])
        for clone in copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value)):
            model, own, entry = clone((self.model, total, x[7]))
            self.assertEqual(str(model), str(self.model))
            model.add(own >= entry)
            self.assertIn("x(8)", str(model).splitlines()[-2])


class Watching(PackageTest):
    def run_briefly(self, **keywords):
        self.enterContext(warnings.catch_warnings(record=True))  # that the paving is hopeless
        return boxwood.solve("examples/torus.mbx", eps=1e-6, keep_boxes=False, threads=1,
                             **{"time_limit": 0.4, **keywords})

    def test_a_callback_sees_the_run_and_can_end_it(self):
        seen = []

        def watch(progress):
            seen.append(progress)
            if len(seen) == 2:
                raise KeyboardInterrupt

        with self.assertRaises(boxwood.Interrupted) as stop:
            self.run_briefly(progress=watch, time_limit=100)
        self.assertTrue(0 < seen[0].nodes < seen[1].nodes <= stop.exception.result.nodes)
        self.assertTrue(0 < seen[0].share <= seen[1].share <= 1)
        self.assertRaises(ZeroDivisionError, self.run_briefly, progress=lambda _: 1 / 0,
                          time_limit=100)

    def test_a_notebook_gets_a_bar_and_a_terminal_does_on_request(self):
        progress = boxwood.Progress(2, 9, {"inner": 1200}, 0.5, None, None)
        with contextlib.redirect_stderr(io.StringIO()) as terminal:
            boxwood.progress.Bar()(progress)
        self.assertEqual(terminal.getvalue(), f"\r[{'#' * 10:20}] 2.0 s: 1,200 inner")
        display = mock.Mock(HTML=str)
        display.display.side_effect = KeyboardInterrupt
        shell = types.SimpleNamespace(get_ipython=lambda: mock.Mock(spec=["kernel"]))
        with mock.patch.dict(sys.modules, {"IPython": shell, "IPython.display": display}):
            self.assertRaises(boxwood.Interrupted, self.run_briefly, time_limit=100)
        self.assertRegex(display.display.call_args[0][0], "<progress value='.*pending")
