# SPDX-License-Identifier: GPL-3.0-or-later

from typing import Any

import numpy as np
from numpy.typing import NDArray

class Code:
    def __init__(
        self,
        n: int,
        k: int,
        field: int,
        first_root: int | None,
        root_step: int | None,
        dual_basis: bool,
        /,
    ) -> None: ...
    @property
    def first_root(self) -> int: ...
    @property
    def root_step(self) -> int: ...

class Options:
    algorithm: str
    max_work: int
    threads: int

def encode(code: Code, bits: NDArray[np.uint8], /) -> NDArray[np.uint8]: ...
def decode(
    code: Code, options: Options, soft: NDArray[np.float32], /
) -> tuple[NDArray[np.uint8], NDArray[np.uint8], NDArray[Any]]: ...
