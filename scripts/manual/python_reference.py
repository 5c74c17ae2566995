# SPDX-License-Identifier: GPL-3.0-or-later
"""The reference page of the public Python names, and a Sphinx extension that checks it."""

import inspect
import re
from collections.abc import Iterator
from types import ModuleType
from typing import Any

from sphinx.pycode import ModuleAnalyzer
from sphinx.util import logging

INTRODUCTION = """Python
======

These are the public names of ``{package}``. A block also has the methods that GNU Radio gives to
every block.

.. currentmodule:: {package}
"""
FUNCTIONS, CLASSES, RESULTS, BLOCKS = HEADINGS = (
    "Functions",
    "Codes, links and streams",
    "Results",
    "Blocks and FEC definitions",
)


def members(kind: type, package: ModuleType) -> Iterator[str]:
    """Directives for the public fields and methods that the package itself gives to a class."""
    own = [base for base in reversed(kind.__mro__) if base.__module__.startswith(package.__name__)]
    names = [name for base in own for name in (*inspect.get_annotations(base), *vars(base))]
    for name in dict.fromkeys(name for name in names if not name.startswith("_")):
        if isinstance(getattr(kind, name, None), property):
            yield f"autoproperty:: {name}"
        elif callable(getattr(kind, name, None)):
            yield f"automethod:: {name}"
        else:
            yield f"autoattribute:: {name}\n      :no-value:"


def heading_of(thing: object, package: ModuleType) -> str:
    if not inspect.isclass(thing):
        return FUNCTIONS
    modules = [base.__module__ for base in thing.__mro__]
    if any(
        name.startswith("gnuradio.") and not name.startswith(package.__name__) for name in modules
    ):
        return BLOCKS
    # Nobody calls a result's constructor.
    is_record = hasattr(thing, "__dataclass_fields__")
    return RESULTS if is_record and thing.__name__[0].isupper() else CLASSES


def python_page(package: ModuleType) -> str:
    entries: dict[str, list[str]] = {heading: [] for heading in HEADINGS}
    for name in sorted(package.__all__, key=str.lower):
        thing = getattr(package, name)
        heading = heading_of(thing, package)
        if heading == FUNCTIONS:
            entries[heading].append(f".. autofunction:: {name}")
        else:
            entries[heading].append(f".. autoclass:: {name}{'()' if heading == RESULTS else ''}")
            entries[heading] += [f"   .. {directive}" for directive in members(thing, package)]
    parts = [INTRODUCTION.format(package=package.__name__)]
    for heading, directives in entries.items():
        parts += [f"{heading}\n{'-' * len(heading)}", *directives]
    return "\n\n".join(parts) + "\n"


def require_docstring(_app: Any, _domain: str, _kind: str, content: Any) -> None:
    """The signature that a dataclass writes in place of a docstring does not count."""
    name = content.parent[0]["fullname"]
    paragraphs = [child.astext() for child in content.children if child.tagname == "paragraph"]
    if all(text.startswith(f"{name}(") for text in paragraphs):
        logging.getLogger(__name__).warning(f"{name} is undocumented: give it a docstring")


def readable(signature: str) -> str:
    """NumPy's aliases arrive expanded, and pybind11 spells out `self` with its private class."""
    signature = re.sub(r"^\(self: [\w.]+(, )?", "(", signature)
    signature = re.sub(r"[~\w.]*_SupportsArray.*?Sequence\[bool.*?\]", "ArrayLike", signature)
    return re.sub(r"[~\w.]*ndarray\[.*?dtype\[(.*?)\]\]", r"NDArray[\1]", signature)


def one_readable_signature(
    _app: Any, kind: str, _name: str, thing: object, _options: Any, arguments: str, returns: str
) -> tuple[str, str] | None:
    if kind == "function" and inspect.isfunction(thing):
        # Autodoc would show each overload instead, and those do not pass through here.
        analyzer = ModuleAnalyzer.for_module(thing.__module__)
        analyzer.analyze()
        analyzer.overloads.clear()
    return (readable(arguments), readable(returns)) if arguments else None


def setup(app: Any) -> None:
    app.connect("object-description-transform", require_docstring)
    app.connect("autodoc-process-signature", one_readable_signature)
