"""The usual array's type, apart from the kernels because numba is slow to import."""

import numpy as np
import numpy.typing as npt

Floats = npt.NDArray[np.float64]
