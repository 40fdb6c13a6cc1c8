"""An integrator in one file: Kutta's third-order method, in plain Python."""

from keelwind.solvers.integrators.integrator import Integrator, find_rates


class ThirdOrder(Integrator):
    name = "third_order"

    def take_step(self, problem):
        start, first = problem.values.copy(), problem.rates.copy()
        problem.values[:] = start + 0.5 * problem.step * first
        find_rates(problem, 0.5, False)
        second = problem.rates.copy()
        problem.values[:] = start + problem.step * (2 * second - first)
        find_rates(problem, 1.0, False)
        problem.values[:] = start + problem.step * (first + 4 * second + problem.rates) / 6
