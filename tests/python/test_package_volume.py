"""Volumes."""
import math
import pickle

from package import PackageTest, boxwood


class Volume(PackageTest):
    def test_an_area_is_enclosed_and_narrowed(self):
        result = boxwood.volume("variables x; y; constraints x^2 + y^2 <= 1; end", snapshot="run")
        self.assertIn("complete: volume in [3.1", repr(pickle.loads(pickle.dumps(result))))
        self.assertFalse(result.is_probability)
        narrow = boxwood.resume("run", gap=1e-5)
        lo, hi = narrow.enclosure
        self.assertTrue(hi - 4e-5 < lo < math.pi < hi)
        self.assertTrue(lo <= narrow.estimate <= hi and narrow.standard_error < hi - lo)

    def test_a_law_gives_a_probability(self):
        result = boxwood.volume("variables x normal(3, 2); constraints x >= 3; end")
        self.assertTrue(result.is_probability)
        self.assertTrue(0.499 < result.enclosure[0] <= 0.5 <= result.enclosure[1] < 0.501)
