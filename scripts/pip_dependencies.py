# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives scikit-build-core the package's dependencies.

GNU Radio is compiled against the NumPy beside it. Left free, pip would put a newer one ahead of
that as soon as another dependency asks, so the package holds NumPy to that one's series.
"""

import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any


def numpy_requirement() -> str:
    # The Python that the build's environment was made from, without what pip hides or adds.
    python = Path(sys.base_prefix, "bin", "python{}.{}".format(*sys.version_info))
    program = "import numpy; print(*numpy.__version__.split('.')[:2], sep='.')"
    if not python.exists():
        return "numpy"
    found = subprocess.run([python, "-I", "-c", program], capture_output=True, text=True)
    return "numpy" if found.returncode else f"numpy=={found.stdout.strip()}.*"


def dynamic_metadata(settings: Mapping[str, Any], _project: object) -> dict[str, list[str]]:
    return {"dependencies": [numpy_requirement(), *settings["beside-numpy"]]}


def dynamic_wheel(_settings: object) -> dict[str, bool]:
    """A source package must not pass its maker's NumPy on to its users."""
    return {"dependencies": True}
