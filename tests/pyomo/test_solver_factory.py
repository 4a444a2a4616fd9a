"""Boxwood as Pyomo's users call it. Each optimum is known in closed form, or by enumeration."""
import itertools
import math
import re
import unittest
from pathlib import Path

import pyomo.environ as pyo
from pyomo.gdp import Disjunction

ROOT = Path(__file__).resolve().parents[2]


def two_discs():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(-10, 10))
    m.y = pyo.Var(bounds=(-10, 10))
    m.inside = Disjunction(expr=[[(m.x - 3)**2 + (m.y - 4)**2 <= 1],
                                 [(m.x + 6)**2 + (m.y - 8)**2 <= 4]])
    m.cost = pyo.Objective(expr=m.x**2 + m.y**2)
    return m


def job_shop():
    """Three jobs on one machine, for the least sum of finishing times: the shortest goes first."""
    lengths = [5, 2, 3]
    m = pyo.ConcreteModel()
    m.start = pyo.Var(range(3), bounds=(0, 10))
    m.apart = Disjunction(list(itertools.combinations(range(3), 2)), rule=lambda m, i, j: [
        [m.start[i] + lengths[i] <= m.start[j]], [m.start[j] + lengths[j] <= m.start[i]]])
    m.cost = pyo.Objective(expr=sum(m.start[i] + lengths[i] for i in range(3)))
    return m


def two_reactors():
    m = pyo.ConcreteModel()
    m.feed = pyo.Var(bounds=(0, 20))
    m.product = pyo.Var(bounds=(2, 5))
    m.fixed = pyo.Var(bounds=(0, 10))
    m.reactor = Disjunction(expr=[[m.product == pyo.log(1 + m.feed), m.fixed == 1],
                                  [m.product == 0.5 * m.feed, m.fixed == 4]])
    m.cost = pyo.Objective(expr=m.feed + m.fixed)
    return m


class SolverFactoryTest(unittest.TestCase):
    def solve(self, model, ending="optimal", **options):
        results = pyo.SolverFactory("boxwood").solve(model, options={"time_limit": 20, **options},
                                                     load_solutions=ending != "infeasible")
        self.assertEqual(str(results.solver.termination_condition), ending)
        return results

    def assert_optimum(self, model, optimum):
        self.solve(model)
        self.assertAlmostEqual(pyo.value(model.cost), optimum, delta=2e-4 * max(abs(optimum), 1))
        for constraint in model.component_data_objects(pyo.Constraint, active=True):
            self.assertGreater(constraint.slack(), -1e-7, constraint.name)

    def assert_disjunctive_optimum(self, make, optimum):
        for transformation in "gdp.bigm", "gdp.hull":
            with self.subTest(transformation):
                model = make()
                pyo.TransformationFactory(transformation).apply_to(model)
                self.assert_optimum(model, optimum)

    def test_a_point_in_one_of_two_discs(self):
        self.assert_disjunctive_optimum(two_discs, 16)

    def test_jobs_that_may_not_overlap(self):
        self.assert_disjunctive_optimum(job_shop, 17)

    def test_a_choice_between_equations(self):
        self.assert_disjunctive_optimum(two_reactors, math.exp(2))

    def test_a_linear_program_without_upper_bounds(self):
        m = pyo.ConcreteModel()
        m.x = pyo.Var(range(2), domain=pyo.NonNegativeReals)
        m.first = pyo.Constraint(expr=m.x[0] + 2 * m.x[1] >= 4)
        m.second = pyo.Constraint(expr=3 * m.x[0] + m.x[1] >= 7)
        m.cost = pyo.Objective(expr=m.x[0] + m.x[1])
        self.assert_optimum(m, 3)

    def test_a_knapsack(self):
        weights, values = [12, 7, 11, 8, 9, 6, 14, 5], [24, 13, 23, 15, 16, 11, 25, 8]
        m = pyo.ConcreteModel()
        m.take = pyo.Var(range(8), domain=pyo.Binary)
        m.room = pyo.Constraint(expr=sum(w * m.take[i] for i, w in enumerate(weights)) <= 33)
        m.cost = pyo.Objective(expr=sum(v * m.take[i] for i, v in enumerate(values)),
                               sense=pyo.maximize)
        self.assert_optimum(m, max(sum(itertools.compress(values, taken))
                                   for taken in itertools.product([0, 1], repeat=8)
                                   if sum(itertools.compress(weights, taken)) <= 33))

    def test_rosenbrocks_valley_without_bounds(self):
        m = pyo.ConcreteModel()
        m.x, m.y = pyo.Var(initialize=-1.2), pyo.Var(initialize=1)
        m.cost = pyo.Objective(expr=(1 - m.x)**2 + 100 * (m.y - m.x**2)**2)
        self.assert_optimum(m, 0)

    def test_a_portfolio_of_least_variance(self):
        variances = [1, 2, 4, 5, 8, 10]
        m = pyo.ConcreteModel()
        m.share = pyo.Var(range(6), bounds=(0, 1))
        m.all = pyo.Constraint(expr=pyo.quicksum(m.share.values()) == 1)
        m.cost = pyo.Objective(expr=sum(v * m.share[i]**2 for i, v in enumerate(variances)))
        self.assert_optimum(m, 1 / sum(1 / v for v in variances))

    def test_a_blend_with_bilinear_balances(self):
        """Haverly's pooling problem, whose greatest profit is 400."""
        m = pyo.ConcreteModel()
        m.a, m.b, m.px, m.py, m.cx, m.cy = (pyo.Var(bounds=(0, 300)) for _ in range(6))
        m.sulphur = pyo.Var(bounds=(1, 3))
        m.rules = pyo.ConstraintList()
        for rule in (m.a + m.b == m.px + m.py, m.sulphur * (m.px + m.py) == 3 * m.a + m.b,
                     m.px + m.cx <= 100, m.sulphur * m.px + 2 * m.cx <= 2.5 * (m.px + m.cx),
                     m.py + m.cy <= 200, m.sulphur * m.py + 2 * m.cy <= 1.5 * (m.py + m.cy)):
            m.rules.add(rule)
        m.cost = pyo.Objective(expr=6 * m.a + 16 * m.b + m.cx - 5 * m.cy - 9 * m.px - 15 * m.py)
        self.assert_optimum(m, -400)

    def test_a_model_with_no_solution(self):
        m = pyo.ConcreteModel()
        m.x = pyo.Var(bounds=(0, 3))
        m.rule = pyo.Constraint(expr=pyo.sin(m.x) + m.x >= 3.2)
        m.cost = pyo.Objective(expr=m.x)
        self.solve(m, "infeasible")

    def test_a_stopped_search_has_used_the_starting_values(self):
        """The well is far too narrow for one node to find by itself."""
        centre = [1.2345, -3.21, 7.7, 0.4242]
        m = pyo.ConcreteModel()
        m.x = pyo.Var(range(4), bounds=(-10, 10), initialize=lambda m, i: centre[i] + 1e-3)
        far = sum((m.x[i] - c) * (m.x[i] - c + pyo.sin(m.x[i - 1 if i else 3] - centre[i - 1]) / 2)
                  for i, c in enumerate(centre))
        m.cost = pyo.Objective(expr=-pyo.exp(-1e4 * far))
        self.solve(m, "maxIterations", max_nodes=1, threads=1)
        self.assertLess(pyo.value(m.cost), -0.9)

    def test_the_example_of_the_manual(self):
        names = {}
        exec(re.search(r"```pyomo\n(.*?)```", (ROOT / "docs/ampl.md").read_text(), re.S)[1], names)
        self.assertAlmostEqual(pyo.value(names["m"].cost), 16, delta=0.01)
