"""SMT-LIB 2 scripts."""
import itertools
import random
import re
import subprocess
from fractions import Fraction

from program import ROOT, ProgramTest

DECLARED = ("(declare-const x Real) (declare-const y Real) (declare-fun n () Int) "
            "(declare-const m Int) (declare-const p Bool)\n")

ANSWERS = {
    "(= (* x x) 2)": "sat",
    "(< (* x x) 0)": "unsat",
    "(and (< x y) (<= y x))": "unsat",
    "(and (<= x y) (<= y x))": "sat",
    "(and (> x 0) (> y 0) (<= (* x y) 0))": "unsat",
    "(= (* 2 n) (+ 1 (* 2 m)))": "unsat",
    "(= (* 2 x) (+ 1 (* 2 m)))": "sat",
    "(< 1 n m 3)": "unsat",
    "(distinct n m (+ n 0))": "unsat",
    "(and (= (div (- 7) 2) (- 4)) (= (mod (- 7) (- 2)) 1) (= (to_int (- 0.5)) (- 1)))": "sat",
    "(let ((x 1) (y x)) (let ((x (+ x 1))) (and (= x 2) (> y 5))))": "sat",
    "(and (= p (> x 1)) (xor p (> x 1)))": "unsat",
    "(> (ite p (sin x) (cos y)) 1.5)": "unsat",
    "(and (= (exp x) 3) (< x 1))": "unsat",
    "(and (= x 0.1) (not (= (* 10 x) 1)))": "unsat",
    # A quotient by 0 is some number, so none of these may be unsat.
    "(= (/ x 0) 3)": "unknown",
    "(and (= y 0) (> (/ x y) 1))": "unknown",
    "(and (= m 0) (= (mod n m) 7) (= n 1))": "unknown",
    "(and (< x 0) (> (sqrt x) 1))": "unknown",
    "(and (= y 0) (or p (> (/ x y) 1)))": "sat",
    "(and (> x 1) (> y 1) (< (/ x y) 0))": "unsat"}

FAULTS = {
    "(set-logic QF_BV)": "logic QF_BV",
    "(declare-const a (Array Int Int))": "arrays",
    "(declare-fun f (Real) Real)": "uninterpreted functions",
    "(assert (forall ((z Real)) (> z x)))": "quantifiers",
    "(assert (> z 1))": "2:12: .*'z'",
    "(assert (+ x 1))": "Bool",
    "(asert false)": "unknown command 'asert'",
    "(pop)": "more levels",
    "(assert (> x 1)": "2:1: "}


def random_term(r, depth):
    """Its text, and its value as a function of n and m."""
    if not depth:
        k = r.randint(0, 3)
        return r.choice([("n", lambda n, m: n), ("m", lambda n, m: m), (str(k), lambda n, m: k)])
    (a, f), (b, g) = random_term(r, depth - 1), random_term(r, r.randrange(depth))
    c, h = random_formula(r, depth - 1)
    return r.choice([(f"(+ {a} {b})", lambda *v: f(*v) + g(*v)),
                     (f"(- {a} {b})", lambda *v: f(*v) - g(*v)),
                     (f"(* {a} {b})", lambda *v: f(*v) * g(*v)),
                     (f"(* {a} {a})", lambda *v: f(*v)**2),
                     (f"(div {a} (- 3))", lambda *v: -(f(*v) // 3)),
                     (f"(ite {c} {a} {b})", lambda *v: f(*v) if h(*v) else g(*v))])


def random_formula(r, depth):
    if depth and r.random() < 0.6:
        (a, f), (b, g) = random_formula(r, depth - 1), random_formula(r, depth - 1)
        return r.choice([(f"(and {a} {b})", lambda *v: f(*v) and g(*v)),
                         (f"(=> {a} {b})", lambda *v: not f(*v) or g(*v)),
                         (f"(= {a} (not {b}))", lambda *v: f(*v) != g(*v))])
    (a, f), (b, g) = random_term(r, depth), random_term(r, 0)
    return r.choice([(f"(< {a} {b})", lambda *v: f(*v) < g(*v)),
                     (f"(>= (/ {a} 2) {b})", lambda *v: Fraction(f(*v), 2) >= g(*v)),
                     (f"(= {a} {b})", lambda *v: f(*v) == g(*v))])


class SmtLibTest(ProgramTest):
    def respond(self, script, status=0):
        return self.run_program("smt", "-", "--max-nodes", 20000, "--threads", 1,
                                input=DECLARED + script, status=status).stdout

    def check_each(self, formulas):
        return self.respond("".join(f"(push) (assert {formula}) (check-sat) (pop)"
                                    for formula in formulas)).split()

    def test_answers(self):
        self.assertEqual(dict(zip(ANSWERS, self.check_each(ANSWERS))), ANSWERS)

    def test_random_formulas_agree_with_enumeration(self):
        r = random.Random(5)
        formulas, expected = [], []
        for _ in range(200):
            parts = [random_formula(r, 2) for _ in range(3)]
            formulas.append(f"(and (<= (- 3) n 3) (<= (- 3) m 3) {' '.join(t for t, _ in parts)})")
            expected.append("sat" if any(all(holds(*v) for _, holds in parts) for v in
                                         itertools.product(range(-3, 4), repeat=2)) else "unsat")
        self.assertGreater(min(expected.count("sat"), expected.count("unsat")), 30)
        self.assertEqual(list(zip(formulas, self.check_each(formulas))),
                         list(zip(formulas, expected)))

    def test_a_rational_model_is_exact_and_another_is_enclosed(self):
        text = self.respond("(assert (and (= (* 3 x) (- 1)) (= (* n m) 91) (< 1 n m) p))"
                            "(check-sat) (get-model) (get-value ((+ n m)))"
                            "(assert (and (= (* y y) 2) (> y 0))) (check-sat) (get-value (y))")
        for line in ("x () Real (- (/ 1.0 3.0)))", "n () Int 7)", "p () Bool true)",
                     "(((+ n m) 20))"):
            self.assertIn(line, text)
        lo, hi = map(Fraction, re.search(r"lies in \[(.*), (.*)\]", text).groups())
        self.assertTrue(lo * lo < 2 < hi * hi and hi - lo < 1e-9)

    def test_cores_name_only_what_clashes(self):
        for clash in "(< (exp x) 4)", "(<= (+ x y) (+ y 3))":
            self.assertEqual(self.respond(
                "(assert (! (> x 3) :named big)) (assert (! (> y 3) :named idle))"
                f"(assert (! {clash} :named |too small|)) (check-sat) (get-unsat-core)"),
                "unsat\n(big |too small|)\n")
        self.assertEqual(self.respond("(assert (=> p (< (* x x) 0))) (check-sat-assuming (p))"
                                      "(get-unsat-assumptions) (check-sat)"), "unsat\n(p)\nsat\n")

    def test_a_fault_names_its_place_and_cause_and_ends_the_script(self):
        for command, cause in FAULTS.items():
            with self.subTest(command):
                self.assertRegex(self.respond(command + "(check-sat)", status=2),
                                 rf'\A\(error "<stdin>:(?=.*{cause}).*"\)\n\Z')

    def test_a_client_on_a_pipe_gets_each_response_at_once(self):
        process = self.start("smt", "-", stdin=subprocess.PIPE)
        for command, response in (("(set-option :print-success true)", "success"),
                                  ("(declare-const x Real)", "success"), ("(check-sat)", "sat"),
                                  ("(set-option :produce-proofs true)", "unsupported")):
            print(command, file=process.stdin, flush=True)
            self.assertEqual(process.stdout.readline(), response + "\n")
        process.stdin.close()
        self.assertEqual(process.wait(), 0)

    def test_a_file_needs_no_command_and_is_a_model_to_the_others(self):
        self.assertEqual(self.run_program(ROOT / "examples/pipes.smt2").stdout.split()[0], "sat")
        (self.folder / "disc.smt2").write_text(
            "(declare-const x Real) (declare-const y Real) (assert (< (+ (* x x) (* y y)) 1))"
            "(check-sat) (assert false)")
        self.run_program("solve", "disc.smt2", "--eps", 0.1, "--snapshot", "disc.run")
        self.run_program("verify", "disc.run")
        self.assertIn("[3.14", self.run_program("volume", "disc.smt2", "--gap", 1e-4).stdout)
