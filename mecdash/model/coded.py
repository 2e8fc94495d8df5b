"""Coded multicast, which lies outside the four routes: caches hold random bits, and the server sends XORs."""

import numpy as np

from mecdash.model.arrays import Floats


def coded_ratio(cache_share: Floats, distinct_requests: Floats) -> Floats:
    """An upper bound on its mean bandwidth over edge-only's, for equal channels and finely cut outputs.

    The rate is that of Yu, Maddah-Ali and Avestimehr (2018), taken at the mean number of distinct requests.
    """
    held = np.minimum(cache_share, 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        outputs_sent = (1 - held) * -np.expm1(distinct_requests * np.log1p(-held)) / held
    return np.where(held > 0, np.minimum(outputs_sent / distinct_requests, 1), 1.0)
