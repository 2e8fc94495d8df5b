"""Lemma 3 and Theorem 1 exactly as the paper prints them, for comparison with the corrected forms.

`form` supplies βc, βe and R3/R4. R3/R4 < 1 exactly when f₁ > I·w/((1 − 1/α)·τ), and βe ≤ α·βc exactly when
f₁ ≥ √(F·Ē/(μ·w·C)).
"""

import numpy as np
from numpy.typing import ArrayLike

from mecdash.model.arrays import Floats
from mecdash.model.symmetric import ClosedForm


def printed_shares(alpha: ArrayLike, form: ClosedForm) -> Floats:
    """Lemma 3, (39)–(42): the share of the tasks on each route, on a last axis of 4."""
    alpha, beta_c, beta_e = np.asarray(alpha), form.cache_share, form.energy_share
    n1 = np.maximum(beta_c - np.minimum(beta_c, beta_e / alpha) * (alpha > 1), 0)
    n2 = np.minimum(alpha * beta_c, beta_e) * (alpha > 1)
    n3 = (beta_e - np.minimum(alpha * beta_c, beta_e)) * ((alpha > 1) & (form.rate_ratio < 1))
    return np.stack([n1, n2, n3, 1 - n1 - n2 - n3], axis=-1)


def printed_ratio(alpha: ArrayLike, form: ClosedForm) -> Floats:
    """Theorem 1, (43)–(46): the optimal bandwidth over edge-only's."""
    alpha, beta_c, beta_e = np.asarray(alpha), form.cache_share, form.energy_share
    saved_by_download = (1 - np.minimum(form.rate_ratio, 1)) * (beta_e - alpha * beta_c)
    return np.select(
        np.broadcast_arrays(alpha <= 1, beta_e <= alpha * beta_c, form.rate_ratio < 1),
        [1 - beta_c, 1 - beta_c - (1 - 1 / alpha) * beta_e, 1 - alpha * beta_c - saved_by_download],
        1 - alpha * beta_c,
    )
