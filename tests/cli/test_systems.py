"""Square systems whose form once made the search exponential. Nodes are counted, and not timed."""
from program import ProgramTest


def circuit(n, row, rest=""):
    return (f"variables x[{n}] in [-1e8, 1e8]; v in [-1e9, 1e9]; constraints "
            f"for i = 1:{n}; 2.5*x(i)^3 - 10.5*x(i)^2 + 11.8*x(i) + {row} = i; end {rest} end")


class Systems(ProgramTest):
    def roots(self, text, most_nodes):
        (self.folder / "m.mbx").write_text(text)
        summary = self.summary("solve", "m.mbx", "--max-nodes", most_nodes, "--threads", 1,
                               "--snapshot", "run", "--overwrite")
        self.assertEqual((summary["status"], summary["boxes"]["undecided"]), ("complete", 0))
        self.run_program("verify", "run")
        return sorted([sum(side) / 2 for side in root["box"]] for root in summary["proved"])

    def test_a_sum_in_every_equation_is_as_easy_as_a_variable_for_it(self):
        """Yamamura's circuit of 40 tunnel diodes has 9 operating points."""
        named = self.roots(circuit(40, "v", "v = sum(x);"), 200)
        repeated = self.roots(circuit(40, "sum(x)", "v = 0;"), 200)
        self.assertEqual((len(named), len(repeated)), (9, 9))
        for one, other in zip(named, repeated):
            for a, b in zip(one[:40], other):
                self.assertAlmostEqual(a, b, delta=1e-7)

    def test_a_variable_of_every_equation_does_not_take_all_the_splits(self):
        """The trigonometric system of More, Garbow and Hillstrom."""
        text = ("variables x[14] in [1e-8, 6.28]; constraints for i = 1:14; 14 - sum(k = 1:14, "
                "cos(x(k))) + i*(1 - cos(x(i))) - sin(x(i)) = 0; end end")
        self.assertEqual(len(self.roots(text, 2000)), 33)
