"""Array types used in annotations."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Int32s = NDArray[np.int32]
Bools = NDArray[np.bool_]
Routes = NDArray[np.int8]
"""A plan: shape (devices, tasks), each entry a route number from 1 to 4."""
