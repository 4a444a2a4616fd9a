"""relax --unfold, which drops single passes of a loop."""
import random
import unittest

from program import ProgramTest


def column(values):
    return f"({'; '.join(map(str, values))})"


class RelaxUnfolded(ProgramTest):
    def model(self, text):
        (self.folder / "m.mbx").write_text(text)

    def fit(self, rows, bad):
        rng = random.Random(1)
        readings = [round(i / 10 + 1 + rng.uniform(-0.25, 0.25) + (i in bad) * rng.uniform(1, 5), 3)
                    for i in range(1, rows + 1)]
        self.model(f"constants y[{rows}] = {column(readings)};"
                   f"variables a in [-9, 9]; b in [-9, 9]; constraints for i = 1:{rows};"
                   "soft(0.5) fit: abs(a*i + b - y(i)) <= 0.3; end end")

    def test_the_bad_readings_of_a_fit_are_dropped(self):
        bad = [1, 17, 18, 66, 99, 100, 101, 146, 195, 200]
        self.fit(200, bad)
        answer = self.summary("relax", "m.mbx", "--unfold")
        self.assertEqual((answer["dropped"], answer["cost"], answer["optimal"]),
                         ([f"fit({i})" for i in bad], 5, True))
        self.assertEqual(self.summary("relax", "m.mbx")["dropped"], ["fit"])

    def test_a_limit_never_makes_a_costly_set_optimal(self):
        self.fit(30, [3, 11, 12, 25])
        answers = [self.summary("relax", "m.mbx", "--unfold", "--max-nodes", nodes, "--threads", 1)
                   for nodes in (1, 4, 16, 32, 64, 10000)]
        self.assertEqual((answers[0]["status"], answers[-1]["optimal"]), ("unknown", True))
        self.assertEqual({answer["cost"] for answer in answers if answer["optimal"]}, {2})

    def test_the_cost_agrees_with_brute_force(self):
        rng = random.Random(2)
        points = [(x, y) for x in range(6) for y in range(6)]
        for _ in range(12):
            rows = [[rng.randint(-2, 2), rng.randint(-2, 2), rng.randint(-4, 6)] for _ in range(6)]
            table = column(f"({a}, {b}, {c})" for a, b, c in rows)
            self.model(f"constants t[6][3] = {table}; variables x integer in [0, 5]; y integer in "
                       "[0, 5]; constraints for i = 1:6; e = t(i,1)*x + t(i,2)*y - t(i,3);"
                       "soft(3) low: e <= 1; for j = 0:1; soft(2) high: e >= -j; end end end")

            def missed(x, y):
                costs = {}
                for i, (a, b, c) in enumerate(rows, 1):
                    e = a * x + b * y - c
                    costs |= {f"low({i})": 3} if e > 1 else {}
                    costs |= {f"high({i},{j})": 2 for j in (0, 1) if e < -j}
                return costs

            answer = self.summary("relax", "m.mbx", "--unfold")
            found = missed(*(answer["solution"][name][0] for name in "xy"))
            self.assertEqual(set(answer["dropped"]), set(found))
            self.assertEqual((answer["cost"], answer["optimal"]),
                             (min(sum(missed(*point).values()) for point in points), True))

    def test_a_hard_conflict_is_unfolded_too(self):
        self.model("variables x in [0, 9]; constraints soft(1) x = 5; cap: x <= 2.5;"
                   "for i = 1:3; low: x >= i; end end")
        self.assertEqual(self.summary("relax", "m.mbx", "--unfold")["conflict"], ["cap", "low(3)"])

    def test_the_shell_unfolds_on_request(self):
        self.fit(12, [7])
        folded, unfolded = self.run_program("shell", "m.mbx", input="relax\nunfold\nrelax\n"
                                            ).stdout.split("Loops are unfolded.")
        self.assertIn(" fit: ", folded)
        self.assertIn(" fit(7): ", unfolded)


if __name__ == "__main__":
    unittest.main()
