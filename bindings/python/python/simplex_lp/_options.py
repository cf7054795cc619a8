"""The settings of a solve."""

from typing import Literal, TypedDict


class Options(TypedDict, total=False):
    """The keyword options of `Solver` and the adapters. The defaults suit most models.

    Attributes:
        algorithm: Which simplex method runs.
        start: What finds the first basis. The simplex method always finishes.
        crossover: Whether the barrier start's optimum is taken on to a basis. Without that, it holds to 1e-6.
        exact: Whether the verdict is proved in fractions, which `Solution.exact` then holds.
        tolerance: The relative accuracy that a proof must have, between 0 and 1.
        feasibility_tolerance: How far any bound may move, in the model's own units, where the answer needs it.
        rule: A pivot rule by name, such as "dantzig" or "devex"; None lets the solver choose.
        presolve: Whether a solve without a basis first shrinks the model.
        scaling: Whether rows and columns are scaled.
        perturbation: Whether costs and bounds are perturbed against degeneracy.
        sifting: Whether a wide model may be solved through subsets of its columns.
        threads: The most threads to use; None for all cores.
        time_limit: Seconds for each call; None for no limit. Another call resumes.
        max_steps: Pivots for each call; None for no limit. Another call resumes.
        cutoff: A re-solve may end as "cutoff" once its optimum is proved worse than this; None for never.
        seed: Seeds the perturbation and the random pivot rule.
    """

    algorithm: Literal["auto", "primal", "dual"]
    start: Literal["auto", "simplex", "first-order", "barrier", "network"]
    crossover: bool
    exact: bool
    tolerance: float
    feasibility_tolerance: float
    rule: str | None
    presolve: bool
    scaling: bool
    perturbation: bool
    sifting: bool
    threads: int | None
    time_limit: float | None
    max_steps: int | None
    cutoff: float | None
    seed: int
