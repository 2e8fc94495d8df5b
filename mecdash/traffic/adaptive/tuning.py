"""Every tuned constant of `adaptive`. docs/traffic.md says on which logs they were chosen.

Energy is counted in computations of a typical task. A prior counts as so many observations already made.
"""

from typing import NamedTuple


class CacheWeights(NamedTuple):
    long_run: float
    """The weight of a task's lasting popularity against its chance of being next."""
    input_bonus: float
    """An input's extra worth: an output comes again with any request, but an input only by route 3."""
    frozen: bool = False
    """Whether the caches keep what they were filled with."""


# The designs that are validated on the end of the training part.
USUAL, PATIENT, FROZEN = CacheWeights(0.1, 0.05), CacheWeights(0.6, 0.3), CacheWeights(0.0, 0.0, frozen=True)
STICKY_REPEATS = 0.25  # A log with this share of repeats beyond independence counts as sticky.
INDEPENDENT_GAIN_NATS = 0.05  # A log counts as independent if its order improves a forecast by less.

# The forecast.
OWN_MEMORY = 0.85  # What a device's recent counts keep of their weight at each of its requests.
PRIOR_REQUESTS = 30.0  # Draws a device's popularities towards everyone's.
PRIOR_MOVES = 20.0  # Draws the mixture for one length of run towards that for all.
EARLY_REQUESTS = 10.0  # After so many requests, a device's first use of a task counts half.
REVERSE_WEIGHT = 0.5  # A move from a to b counts this much as one from b to a.

# The price of energy.
RESERVE = 5.0  # The energy that a device aims to have saved.
SOFTNESS = 6.0  # So much more makes energy e times cheaper.
PRICE_LEARNING = 0.02  # How fast the usual price follows a shortage, per request.
CAUTION = 0.15  # The surcharge with nothing saved, in typical downloads per computation.

# The networks that value a small cache.
NETWORKS, HIDDEN_UNITS = 4, 32
DISCOUNT = 0.9  # Per request.
UPDATES, LEARNING_RATE = 400, 0.025
RUNS_AN_UPDATE, RIVALS = 4, 4  # Rivals serve the same run from different holdings and energy.
FUTURES, RUNS_A_FUTURE, RUN_REQUESTS = 8, 32, 48  # The training requests, drawn from the forecast.
RESTART_CHANCE = 0.09  # For exploration, holdings and energy are each drawn afresh with this chance.
MEAN_SAVED = 3.0  # The mean of the energy that is drawn then.
