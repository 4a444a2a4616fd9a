"""Ranges."""
import pickle
import warnings

from package import PackageTest, boxwood

ELLIPSE = "variables x in [-9, 9]; y in [-9, 9]; constraints p = x*y; x^2 + x*y + y^2 = 3; end"


class Ranges(PackageTest):
    def test_an_abbreviation_is_enclosed_and_narrowed(self):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            result = boxwood.ranges(ELLIPSE, ["p", "x"], snapshot="run")
        self.assertEqual((result.status, list(result.ranges)), ("complete", ["p", "x"]))
        self.assertIn("p: least in [-3", repr(pickle.loads(pickle.dumps(result))))
        x = boxwood.resume("run", gap=1e-5).ranges["x"]
        self.assertTrue(2 - 4e-5 <= x.upper[0] <= 2 <= x.upper[1] <= 2 + 4e-5, x)
        self.assertEqual(x.upper_solution["x"][0], x.upper[0])
        self.assertEqual(x.hull, (x.lower[0], x.upper[1]))

    def test_a_model_picks_by_its_variables(self):
        model = boxwood.Model()
        n = model.integer("n", 0, 100)
        model.add(n * n <= 50)
        found = boxwood.ranges(model, n).ranges["n"]
        self.assertEqual((found.lower, found.upper), ((0, 0), (7, 7)))

    def test_other_runs_have_none(self):
        self.assertEqual(boxwood.solve("variables x; constraints x = 1; end").ranges, {})
