# SPDX-License-Identifier: GPL-3.0-or-later
"""The compiled modules, one for each folder of bindings/. None of this is public.

They are loaded here, where a failure can be explained.
"""

import importlib
import pkgutil
import sys

# Installing over an earlier release leaves these behind, and they would bind our classes again.
_RETIRED = ("ccsds", "soft")

try:
    # Our blocks derive from classes that this import registers.
    from gnuradio import gr
except Exception as error:
    # A NumPy of the wrong generation fails in several ways, and not all are ImportErrors.
    raise ImportError(
        f"{sys.executable} cannot import GNU Radio ({error}). Use the Python that GNU Radio was "
        "built for (/usr/bin/python3 on Debian), or a venv made from it with "
        "--system-site-packages, and keep the NumPy that came with it."
    ) from None

try:
    for found in pkgutil.iter_modules(__path__):
        if not found.name.startswith("lib") and found.name not in _RETIRED:
            importlib.import_module(f"{__name__}.{found.name}")
    importlib.import_module(f"{__name__}.common")
except ImportError as error:
    cause = (
        "with another pybind11 or compiler than GNU Radio"
        if "unknown base type" in str(error)
        else "for another Python or GNU Radio"
    )
    raise ImportError(
        f"gr-mldecode was built {cause} ({error}). Build and install it again, for Python "
        f"{sys.version.split()[0]} and GNU Radio {gr.version()}, with your distribution's pybind11 "
        "and the compiler that 'gnuradio-config-info --cxx' names."
    ) from None
