"""When hfsdsl's own methods of proof work beside the chosen back end, and on what."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from hfsdsl.budget import Budget, Overtime, Share
from hfsdsl.planning.portfolio import model_size
from hfsdsl.planning.portfolio.lexicographic import LexicographicSolve
from hfsdsl.planning.portfolio.lower_bounds import bound_by_routes
from hfsdsl.planning.portfolio.subproblem import Subproblem
from hfsdsl.planning.runtime.backend_runner import BackendRunner
from hfsdsl.plant import measure
from hfsdsl.plant.expressions import Term

NOTICEABLE = Fraction(1, 100)  # of a level


def is_worth_proving(subproblem: Subproblem) -> bool:
    return model_size.is_modest(subproblem) and _may_use_kernels(subproblem)


def _may_use_kernels(subproblem: Subproblem) -> bool:
    """A back end alone, and the paper's model, get no help. In plain Python, kernels are none."""
    from hfsdsl.search.native import library

    is_wanted = subproblem.run.options.search and not subproblem.is_paper
    return is_wanted and library.is_available()


def prove(subproblem: Subproblem, budget: Budget) -> None:
    """Solves Model II by the branch and bound. That does not count as the back end's work."""
    from hfsdsl.planning.prover.prover import Prover

    run = subproblem.run
    if budget.is_over or subproblem.incumbent.is_settled:
        return
    own = replace(run, runner=BackendRunner("prover", run.options.seed, Prover()))
    with run.surviving("the prover"):
        LexicographicSolve(replace(subproblem, run=own)).solve(budget, 1)


def bound_by_relaxations(subproblem: Subproblem, budget: Budget) -> None:
    """Prices have a short try first. Where they lead, they get the time that routes leave."""
    terms, plan = _open_terms(subproblem), subproblem.incumbent.best()
    if not (terms and plan and _may_use_kernels(subproblem)):
        bound_by_routes(subproblem, budget)
        return
    from hfsdsl.planning.prover.prices import Prices

    def bound_by_prices(prices: Prices, share: float) -> None:
        term = prices.term
        low, high = subproblem.floors[term], _value(subproblem, term)
        for floor in prices.floors(low, high, budget.share(share)):
            subproblem.raise_floor(term, floor)

    tried = []
    for done, term in enumerate(terms):
        with suppress(Overtime):
            if prices := Prices.of(subproblem.preprocessed, term, plan, budget):
                bound_by_prices(prices, Share.FIRST_PRICES / (len(terms) - done))
                tried.append((prices, subproblem.floors[term]))
    bound_by_routes(subproblem, budget)
    leading = [prices for prices, floor in tried if floor == subproblem.floors[prices.term]]
    for done, prices in enumerate(leading):
        bound_by_prices(prices, 1 / (len(leading) - done))


def _open_terms(subproblem: Subproblem) -> list[Term]:
    """Those in which the best plan is so far above the floor that its level would notice."""
    incumbent, terms = subproblem.incumbent, []
    for place, level in enumerate(subproblem.problem.plant.objective):
        if incumbent.score and not incumbent.is_close(place):
            least = NOTICEABLE * abs(incumbent.score[place])
            gaps = ((w * (_value(subproblem, t) - subproblem.floors[t]), t) for w, t in level.terms)
            terms += [term for gap, term in gaps if gap > least]
    return list(dict.fromkeys(terms))


def _value(subproblem: Subproblem, term: Term) -> Fraction:
    problem = subproblem.problem
    return measure.term_value(term, problem.plant, problem.whole(subproblem.incumbent.best() or ()))
