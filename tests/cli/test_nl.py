"""AMPL's .nl files as models, and the .sol files of -AMPL."""
import itertools
import math
import os
import signal
import struct
import time
from fractions import Fraction

from program import ProgramTest, read_boxes

# The fields of each record in a binary file: integers, shorts, doubles and a word.
FIELDS = {"C": "i", "L": "i", "O": "ii", "V": "iii", "J": "ii", "G": "ii", "S": "iiw", "x": "i",
          "k": "i", "r": "", "b": "", "o": "i", "v": "i", "n": "d", "s": "h", "l": "i"}


def header(variables, constraints=0, objectives=0, logical=0, nonlinear="0 0 0",
           discrete="0 0 0 0 0", defined=0, entries="0 0"):
    return (f"g3 1 1 0\t# a test\n {variables} {constraints} {objectives} 0 0 {logical}\n 0 0\n"
            f" 0 0\n {nonlinear}\n 0 0 0 1\n {discrete}\n {entries}\n 0 0\n {defined} 0 0 0 0\n")


def nl(records, *counts, **more):
    """Records stand between commas."""
    return header(*counts, **more) + "".join(f"{r.strip()}\n" for r in records.split(","))


def in_binary(text, order):
    lines = text.splitlines()
    lines[5] = f" 0 0 {1 if order == '<' else 2} 1"
    out, segment = ("b" + "\n".join(lines[:10])[1:] + "\n").encode(), ""
    for line in lines[10:]:
        if line[0].isalpha():
            segment, fields = line[0], FIELDS[line[0]]
        else:
            fields = "dd" if segment in "rb" else "id"
        if line[0].isalpha() or segment in "rb":
            out, line = out + line[0].encode(), line[1:]
        for kind, word in zip(fields, line.split()):
            out += (struct.pack(order + "i", len(word)) + word.encode() if kind == "w" else
                    struct.pack(order + kind, float(word) if kind == "d" else int(word)))
    return out


# With s = x + 2n: minimise (s - 7)^2 + x/4, where x^2 + n <= 5 and 0.5 <= x - n/8 <= 4.
MIXED = nl("S4 1 scale, 0 2.5, V2 1 0, 1 2, v0, C0, o5, v0, s2, C1, n0, O0 0, o5, o0, v2, l-7, n2,"
           "x1, 0 1.5, r, 1 5, 0 0.5 4, b, 0 -10 10, 0 0 9, k1, 2, J0 2, 0 0, 1 1,"
           "J1 2, 0 1, 1 -0.125, G0 1, 0 0.25",
           2, 2, 1, nonlinear="2 2 2", discrete="0 0 1 0 0", defined=1, entries="4 1")
MIXED_MINIMUM = 0.25 * 0.875 + 0.125**2


class NlTest(ProgramTest):
    def write(self, text, name="m.nl"):
        (self.folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return name

    def boxes(self, text):
        self.run_program("solve", self.write(text), "--threads", 1, "--boxes", "b.csv")
        return read_boxes(self.folder / "b.csv")

    def refusal(self, text):
        return self.run_program("solve", self.write(text), status=2).stderr


class Reading(NlTest):
    def test_text_and_binary_have_the_same_optimum(self):
        for text in MIXED, MIXED.replace("\n", "\r\n"), *(in_binary(MIXED, o) for o in "<>"):
            lo, hi = self.summary("solve", self.write(text))["optimum"]
            self.assertTrue(hi - 1e-4 <= lo <= MIXED_MINIMUM <= hi)

    def test_logic_holds_at_the_right_integers_as_a_constraint_and_as_a_condition(self):
        p, q = "o22, v0, v1", "o28, v1, n1"
        cases = {
            f"o20, {p}, o34, {q}": lambda x, y: x < y or y < 1,
            f"o21, o30, v0, n0, o73, {p}, {q}": lambda x, y: x != 0 and (x < y) == (y >= 1),
            f"o72, {p}, {q}, o24, v0, n1": lambda x, y: y >= 1 if x < y else x == 1,
            f"o72, {p}, {q}, n1": lambda x, y: y >= 1 or x >= y,
            "o74, 3, v0, v1, n1": lambda x, y: len({x, y, 1}) == 3,
            "o75, 3, v0, v1, n1": lambda x, y: len({x, y, 1}) < 3,
            f"o70, 2, o71, 2, {p}, {q}, o29, v0, n-2": lambda x, y: (x < y or y >= 1) and x > -2,
            f"o62, n1, o59, 2, {p}, {q}": lambda x, y: x < y or y >= 1,
            f"o63, n1, o59, 2, {p}, {q}": lambda x, y: not (x < y and y >= 1),
            "o66, n1, o60, 3, v0, v1, n2": lambda x, y: [y, 2].count(x) == 1,
            "o23, o4, v0, v1, n-1": lambda x, y: y != 0 and math.fmod(x, y) <= -1,
            "o24, o55, v0, n2, v1": lambda x, y: int(x / 2) == y,
        }
        grid = list(itertools.product(range(-2, 3), repeat=2))
        for formula, holds in cases.items():
            for form in formula, f"o24, o35, {formula}, n5, n7, n5":
                with self.subTest(form):
                    boxes = self.boxes(nl(f"L0, {form}, b, 0 -2 2, 0 -2 2", 2, logical=1,
                                          discrete="0 2 0 0 0"))
                    found = [(x, y) for x, y in grid for _, a, b, c, d in boxes
                             if a <= x <= b and c <= y <= d]
                    self.assertEqual(found, [point for point in grid if holds(*point)])

    def test_operators_have_their_values(self):
        cases = {"o5, v0, v1": -8, "o5, v0, o16, v1": -0.125, "o5, v0, o0, v1, n1": 16,
                 "o5, o0, v0, n2, o1, v1, n3": 1, "o5, o0, v0, n2, v1": 0, "o5, n2, v0": 0.25,
                 "o5, n-2, n2": 4, "o16, o5, v0, n2": -4, "o5, o5, v0, n2, n3": 64,
                 "o1, v0, o1, v1, n1": -4, "o3, n12, o2, v0, v1": -2, "o6, v0, v1": 0,
                 "o11, 3, v1, v0, n0": -2, "o12, 1, v1": 3, "o54, 3, v0, v1, n-0.5": 0.5,
                 "o42, o2, n-50, v0": 2, "o58, o3, v1, v0, n0": -1, "o77, v0": 4,
                 "o64, 3, n-1, n-1, n2, n1, n5, v1": 12, "o64, 3, n-1, n-1, n2, n1, n5, v0": -1,
                 "o35, o22, v0, n0, n4, o39, v0": 4}
        for expression, value in cases.items():
            with self.subTest(expression):
                (box,) = self.boxes(nl(f"C0, o1, {expression}, v2, r, 4 0, b, 4 -2, 4 3, 3", 3, 1))
                self.assertTrue(box[6] - 1e-8 < box[5] <= value <= box[6], box)

    def test_a_negative_base_needs_an_integer_exponent(self):
        self.assertEqual(self.boxes(nl("C0, o5, v0, v1, r, 2 -99, b, 4 -2, 4 0.5", 2, 1)), [])

    def test_exact_doubles_reads_a_number_as_its_double(self):
        self.assertGreater(Fraction(0.1) * 10, 1)
        for relation, status in ("o29", "complete"), ("o23", "infeasible"):
            self.write(nl(f"L0, {relation}, o2, n0.1, n10, n1, b, 4 0", 1, logical=1))
            self.assertEqual(self.summary("solve", "m.nl", "--exact-doubles")["status"], status)
        self.write("variables x in [0, 1];", "m.mbx")
        self.run_program("solve", "m.mbx", "--exact-doubles", status=2)

    def test_a_number_is_the_decimal_or_fraction_that_rounds_to_it(self):
        for factor, n in ("1/3", 30), ("0.1", 3), ("-2/7", 21), ("1e-30", 7), ("1e30", 7):
            right = float(Fraction(factor) * n)
            text = nl(f"C0, n0, r, 4 {right}, b, 0 0 99, J0 1, 0 {float(Fraction(factor))}", 1, 1,
                      discrete="0 1 0 0 0", entries="1 0")
            for form in text, in_binary(text, "<"):
                (box,) = self.boxes(form)
                self.assertEqual((box[0] in ("inner", "certified"), *box[1:]), (True, n, n))

    def test_a_bound_is_exact_where_its_last_place_matters(self):
        for objective, least in ("o13, o2, n10, v0", 1), ("o3, n1, o1, v0, n0.1", 1 / 0.9):
            self.write(nl(f"O0 0, {objective}, b, 0 0.1 1", 1, 0, 1))
            lo, hi = self.summary("solve", "m.nl")["optimum"]
            self.assertTrue(least - 1e-9 <= hi <= least + 1e-3, hi)
        boxes = self.boxes(nl("L0, o29, v0, n0.3, b, 0 0 0.3", 1, logical=1))
        self.assertLessEqual({box[0] for box in boxes}, {"undecided"})

    def test_logarithms_and_roundings_are_exact_at_ties(self):
        for body, value, expected in [("o42, v0", 2, [100]), ("o57, o3, v0, n2, n0", 3, [5, 6]),
                                      ("o57, v0, n-1", 20, list(range(15, 25)))]:
            boxes = self.boxes(nl(f"C0, {body}, r, 4 {value}, b, 0 1 200", 1, 1,
                                  discrete="0 1 0 0 0"))
            self.assertNotIn("undecided", [box[0] for box in boxes])
            self.assertEqual(sorted(n for _, lo, hi in boxes for n in range(int(lo), int(hi) + 1)),
                             expected)

    def test_integers_come_last_in_each_group(self):
        boxes = self.boxes(nl("b" + ", 0 0.9995 1.0001" * 9, 9, nonlinear="4 6 2",
                              discrete="1 1 1 1 1"))
        self.assertEqual([v for v in range(9) if boxes[0][1 + 2 * v] == 1], [1, 3, 5, 7, 8])

    def test_bounds_that_cross_leave_no_solution(self):
        self.assertEqual(self.boxes(nl("b, 0 2 1", 1)), [])
        self.assertEqual(self.boxes(nl("C0, v0, r, 0 2 1, b, 3", 1, 1)), [])

    def test_complementarity(self):
        for body, roots in ("o1, n1, v0", [0, 1, 3]), ("o0, v0, n1", [0]), ("n-1", [3]):
            boxes = self.boxes(nl(f"C0, {body}, r, 5 3 1, b, 0 0 3", 1, 1))
            self.assertEqual(sorted({round(end, 2) for box in boxes for end in box[1:]}), roots)

    def test_deep_expressions_load(self):
        for deep in ("o0, " * 3000 + "v0" + ", n1" * 3000, "o0, n1, " * 3000 + "v0",
                     "o15, o1, n0, " * 600 + "o0, v0, n3000"):
            self.write(nl(f"C0, {deep}, O0 0, {deep}, r, 2 3002, b, 0 0 5", 1, 1, 1))
            lo, hi = self.summary("solve", "m.nl", "--gap", 1e-6)["optimum"]
            self.assertTrue(3001.9 < lo <= 3002 <= hi < 3002.1)

    def test_names(self):
        self.write(nl("C0, o12, 2, v0, v1, C1, v0, r, 1 1, 2 2, b, 3, 3, 3", 3, 2))
        self.write('x["a b"]\r\nmax\r\n' + "é" * 150, "m.col")
        self.write("low[1]\nend\n", "m.row")
        self.assertEqual(self.summary("solve", "m.nl")["variables"],
                         ["x['a b']", "max~1", "é" * 95 + "~2"])
        self.assertEqual(self.summary("why", "m.nl")["conflict"], ["low[1]", "end"])
        self.write("x\n", "m.col")
        self.assertIn(".col file is not used", self.run_program("solve", "m.nl").stderr)

    def test_only_the_first_objective_counts(self):
        result = self.run_program("solve", self.write(nl("O0 1, v0, O1 0, v0, b, 0 1 2", 1, 0, 2)))
        self.assertIn("only the first", result.stderr)
        self.assertIn("maximum", result.stdout)

    def test_refusals_name_the_place_and_the_cause(self):
        for records, line, cause in [
                ("F0 0 1 gamma", 11, "function 'gamma'"), ("S0 1 sosno, 0 1", 11, "ordered sets"),
                ("C0, o56, v0, n1", 12, "'precision'"), ("C0, o99", 12, "o99"),
                ("C0, o0, v0, v7", 14, "no variable 7"), ("C0, n1.5x", 12, "'1.5x'"),
                ("C0, o54, 2000000000, v0", 13, "cannot hold"), ("C0, n1, C0", 13, "second time"),
                ("C0, o74, 1001" + ", v0" * 1001, 12, "alldiff"),
                ("C0" + ", o34" * 200 + ", v0", 111, "nested")]:
            column = 2 if "1.5x" in cause else 1
            self.assertRegex(self.refusal(nl(records, 1, 1)), f"^m.nl:{line}:{column}: .*{cause}")
        self.assertRegex(self.refusal(header(2000000000)), "^m.nl:2:2: .*cannot hold")
        self.assertRegex(self.refusal(in_binary(MIXED, "<")[:-3]), r"^m.nl: byte \d+: .*cut short")


class Answering(NlTest):
    def read_sol(self):
        message, rest = (self.folder / "m.sol").read_text().split("\n\nOptions\n3\n1\n1\n0\n")
        *numbers, last = rest.splitlines()
        self.assertEqual(int(numbers[3]), len(numbers) - 4)
        self.message, self.counts = message, list(map(int, numbers[:3]))
        return int(last.removeprefix("objno 0 ")), list(map(float, numbers[4:]))

    def answer(self, text, *options, **settings):
        self.write(text)
        self.run_program("m", "-AMPL", *options, **settings)
        return self.read_sol()

    def test_version(self):
        self.assertRegex(self.run_program("-v").stdout, r"^boxwood \d+\.\d+\.\d+\n$")

    def test_an_optimum(self):
        code, (x, n) = self.answer(in_binary(MIXED, "<"), "gap=1e-9")
        self.assertEqual((code, n, self.counts), (0, 3, [2, 0, 2]))
        self.assertAlmostEqual(x, 0.875, 4)

    def test_one_solution_of_a_sphere_is_enough(self):
        code, point = self.answer(nl("C0, o54, 3, o77, v0, o77, v1, o77, v2, r, 4 2,"
                                     "b, 0 -2 2, 0 -2 2, 0 -2 2", 3, 1))
        self.assertEqual(code, 0)
        self.assertAlmostEqual(sum(x * x for x in point), 2, 6)

    def test_integers_take_their_bounds_from_linear_constraints(self):
        # Maximise x - y, where 2x + 3y <= 14, y >= -2 and -x <= 5.
        text = nl("C0, n0, C1, n0, O0 1, n0, r, 1 14, 1 5, b, 3, 2 -2, J0 2, 0 2, 1 3, J1 1, 0 -1,"
                  "G0 2, 0 1, 1 -1", 2, 2, 1, discrete="0 2 0 0 0")
        self.assertEqual(self.answer(text), (0, [10, -2]))
        self.assertEqual(self.answer(text.replace("O0 1", "O0 0")), (0, [-5, 8]))
        self.assertEqual(self.answer(text.replace("1 5", "3")), (0, [10, -2]))

    def test_codes_claim_only_what_is_proved(self):
        self.assertEqual(self.answer(nl("C0, o77, v0, r, 4 -1, b, 3", 1, 1)), (200, []))
        self.assertEqual(self.answer(nl("O0 1, v0, b, 2 0", 1, 0, 1))[0], 431)
        code, (x,) = self.answer(nl("C0, o41, v0, r, 4 1, b, 0 1 2", 1, 1))  # a double root
        self.assertEqual(code, 490)
        self.assertAlmostEqual(x, math.pi / 2, 5)

    # sin(x*y)^2 + cos(x*y)^2 > 1 + 1e-14 is refuted only on tiny boxes.
    ENDLESS = nl("L0, o29, o0, o77, o41, o2, v0, v1, o77, o46, o2, v0, v1, n1.00000000000001,"
                 "b, 0 1 9000, 0 1 9000", 2, logical=1)

    def test_options_from_the_environment_and_the_command(self):
        env = {**os.environ, "boxwood_options": " max_nodes=5\tno_eliminate wantsol=1"}
        self.assertEqual(self.answer(self.ENDLESS, env=env), (474, []))
        self.assertIn("node-limit", self.message)
        self.answer(self.ENDLESS, "max-nodes=1e15", "time_limit=0.01", env=env)
        self.assertIn("time-limit", self.message)
        self.assertIn("'tol'", self.run_program("m.nl", "-AMPL", "tol=1", status=2).stderr)

    def test_the_point_lies_within_the_bounds_as_written(self):
        self.write("x[a, 1] in [2\n", "m.col")
        for lo, hi in (0.1, 0.3), (-0.3, -0.1), (0.1, 0.1), (1 / 13, 1 / 3), (-math.pi, math.e):
            for sense, end in enumerate((lo, hi)):
                code, (x,) = self.answer(nl(f"O0 {sense}, v0, b, 0 {lo} {hi}", 1, 0, 1))
                self.assertTrue(code == 0 and lo <= x <= hi and abs(x - end) < 1e-3, (x, end))

    def test_each_limit_has_its_code(self):
        self.assertEqual(self.answer(self.ENDLESS, "timelim=0.01"), (472, []))
        # The minimum of sin(xy)^2 + cos(xy)^2 is met everywhere, and is slow to bound.
        flat = nl("O0 0, o0, o77, o41, o2, v0, v1, o77, o46, o2, v0, v1, b, 0 1 9, 0 1 9", 2, 0, 1)
        for option, expected in ("max_nodes=200", 404), ("timelim=0.5", 402):
            code, point = self.answer(flat, option, "gap=1e-14")
            self.assertEqual((code, len(point)), (expected, 2))

    def test_options_as_modelling_systems_write_them(self):
        for text in ("max_nodes 5", "max_nodes = 5 outlev 1", "MAX_NODES='5' wantsol 1",
                     "no_eliminate True max_nodes=5 scale=False", "no_eliminate= max_nodes 5"):
            env = {**os.environ, "boxwood_options": text}
            self.assertEqual(self.answer(self.ENDLESS, env=env)[0], 474, text)
            self.assertEqual(self.answer(self.ENDLESS, *text.split())[0], 474, text)
        self.assertEqual(self.answer(self.ENDLESS, "timelim 0.01")[0], 472)
        for bad in "max_nodes", "no_eliminate=2", "outlev=loud", "=1", "max_nodes='5":
            self.run_program("m", "-AMPL", bad, status=2)
        process = self.start("m", "-AMPL", "outlev=1", "timelim=60")
        self.assertTrue(any(line.endswith(" nodes\n") for line in process.stdout))

    def test_the_command_turns_off_a_switch_of_the_environment(self):
        text = nl("C0, n0, r, 4 0.3, b, 0 0 9, J0 1, 0 0.1", 1, 1, discrete="0 1 0 0 0")
        env = {**os.environ, "boxwood_options": "exact_doubles=True"}
        self.assertEqual(self.answer(text, env=env), (200, []))
        self.assertEqual(self.answer(text, "exact_doubles=False", env=env), (0, [3]))

    def test_ctrl_c_still_answers(self):
        self.write(self.ENDLESS)
        process = self.start("m.nl", "-AMPL", "threads=2")
        while process.poll() is None and not catches_sigterm(process.pid):
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(60), 130)
        self.assertEqual(self.read_sol(), (471, []))

    def test_a_failure_to_write_is_reported(self):
        self.write(MIXED)
        (self.folder / "m.sol").mkdir()
        self.assertIn("cannot write m.sol", self.run_program("m", "-AMPL", status=1).stderr)


def catches_sigterm(pid):
    with open(f"/proc/{pid}/status") as file:
        mask = next(line.split()[1] for line in file if line.startswith("SigCgt"))
    return int(mask, 16) >> signal.SIGTERM - 1 & 1
