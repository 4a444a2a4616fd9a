"""Frames, axes, and the notebook that uses both."""
import contextlib
import io
import json
import os

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from package import PackageTest, boxwood


class Views(PackageTest):
    def tearDown(self):
        plt.close("all")

    def test_the_notebook_runs(self):
        os.chdir("examples")
        names = {}
        with open("cooling.ipynb") as file, contextlib.redirect_stdout(io.StringIO()):
            for cell in json.load(file)["cells"]:
                if cell["cell_type"] == "code":
                    exec("".join(cell["source"]), names)
        self.assertEqual(list(names["wrong"].time), [3, 10, 11, 18, 25])
        self.assertEqual([text.get_text() for text in names["left"].get_legend().texts],
                         ["inner", "undecided"])
        names["figure"].savefig(io.BytesIO())

    def test_a_frame_has_the_columns_of_the_csv_file(self):
        result = boxwood.components("examples/flower.mbx", eps=0.1, boxes="b.csv")
        frame, saved = result.to_pandas(), pd.read_csv("b.csv", float_precision="round_trip")
        self.assertEqual(sorted(map(tuple, frame[saved.columns].values)),
                         sorted(map(tuple, saved.values)))
        self.assertTrue(frame.x.between(frame.x_lo, frame.x_hi).all())

    def test_ranges_have_a_row_each(self):
        frame = boxwood.ranges("examples/circle.mbx").to_pandas()
        self.assertEqual(list(frame.index), ["x", "y"])
        self.assertTrue((frame.least_lo <= frame.least_hi).all() and frame.least_is_closed.all())

    def test_each_box_is_drawn_where_it_lies(self):
        result = boxwood.solve("examples/flower.mbx", eps=0.2)
        axes = result.plot(["y", "x"])
        self.assertEqual((axes.get_xlabel(), axes.get_ylabel()), ("y", "x"))
        inner, = (drawn for drawn in axes.collections if drawn.get_label() == "inner")
        np.testing.assert_array_equal([path.vertices[[0, 2]].T[::-1] for path in inner.get_paths()],
                                      result.inner)

    def test_samples_are_dots_and_odd_results_can_be_drawn(self):
        samples = boxwood.sample("examples/arm7.mbx", 10)
        np.testing.assert_allclose(samples.plot().collections[0].get_offsets(),
                                   samples.centres[:10, :2])
        for text, is_empty in (("x; y; constraints x*y >= 1;", False),
                               ("x in [0, 9]; constraints sin(x) >= 0.5;", False),
                               ("x in [0, 1]; y; constraints x + y^2 < -1;", True)):
            axes = boxwood.solve(f"variables {text} end", max_nodes=200).plot(ax=plt.subplots()[1])
            self.assertEqual(not axes.collections, is_empty)
            axes.figure.savefig(io.BytesIO())

    def test_columns_serve_as_bounds_and_as_data(self):
        table = pd.DataFrame({"low": [1, 2], "high": [3.5, np.inf], "price": [2, 3]})
        model = boxwood.Model()
        amount = model.real("amount", table.low, table.high)
        model.add(amount * table.price >= 4)
        model.minimize(amount @ table.price)
        lower, upper = boxwood.solve(model).optimum
        self.assertTrue(lower <= 10 <= upper < 10.01)
