# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the commands, demos and benchmarks, each of which is a module in its package."""

import importlib
import pkgutil
from types import ModuleType


def modules_of(package: ModuleType) -> dict[str, ModuleType]:
    return {
        found.name: importlib.import_module(f"{package.__name__}.{found.name}")
        for found in pkgutil.iter_modules(package.__path__)
    }
