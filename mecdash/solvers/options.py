"""The options of the built-in methods. None has a unit, so the defaults suit any scenario."""

from mecdash.solvers.method import Option

USUAL_SAMPLES = 1_000

OPTIONS = {
    option.name: option
    for option in (
        Option("iterations", "Rounds of the search; one seed then gives one result", None, 1, 10**6, True),
        Option(
            "samples",
            "N: sampled slots; by default 1,000, or more for ADMM with many tasks",
            None,
            1,
            100_000,
            True,
        ),
        Option("rho", "ρ: first penalty on a split route, relative to its request's cost", 0.01, 0, 1e6),
        Option("rho_growth", "Factor on ρ each time CCCP settles; 1 keeps ρ fixed", 2, 1, 100),
        Option("gamma", "γ: ADMM's penalty on disagreement, relative to a request's cost", 2, 1e-3, 1e3),
        Option("delta", "δ: CCCP has settled when a step gains less than this share", 1e-3, 1e-9, 1),
    )
}
