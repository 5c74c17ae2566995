# SPDX-License-Identifier: GPL-3.0-or-later
"""Shows in Companion why the library would refuse a block's parameters.

Of an assert that fails, Companion shows the source and drops the exception. So `check` always
holds, and puts the exception's text among the block's errors itself.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from .editor import calling_block, if_possible


def check(trial: Callable[[], object] | None = None, required: Iterable[str] = ()) -> bool:
    """A definition's one assert. It builds the block with the code that Companion would generate.

    A block that opens a file or a window gives a `trial` to run in place of that. `required` names
    the text fields that may not be empty.
    """
    with if_possible():
        block = calling_block()
        faults = list(_faults(block, trial, set(required)))
        if faults or not _fields_are_valid(block):
            _silence_ports(block)
        if not _waits_for_a_parameter(block):
            for element, text in faults:
                element.add_error_message(text)
    return True


def variable_value(expression: str, fields: dict[str, Any]) -> object:
    """The `value` of a variable block, or the exception, which is left for `check` to show."""
    try:
        return eval(expression, dict(fields))
    except Exception as error:
        return error


def _faults(
    block: Any, trial: Callable[[], object] | None, required: set[str]
) -> Iterator[tuple[Any, str]]:
    """Each field or block that is at fault, with the cause."""
    template = block.templates["var_make" if block.is_variable else "make"]
    empty = [
        field
        for key, field in block.params.items()
        if (re.search(rf"\$\{{ *{key}[ }}]", template) and not field.to_code().strip())
        or (key in required and not field.get_evaluated())
    ]
    shown = [field for field in empty if field.hide != "all"]
    if shown:
        yield from ((field, _emptiness(field)) for field in shown)
    # Companion has already named a field that it cannot evaluate.
    elif _fields_are_valid(block):
        # These ask Companion outside the `try`, where its own failures are not blamed on the user.
        trial = trial or _builder(block)
        keys = re.findall(r"\*\*\$\{(\w+)\}", template)
        mappings = {key: block.params[key].get_evaluated() for key in keys}
        try:
            for key, value in mappings.items():
                if not isinstance(value, Mapping):
                    raise TypeError(f"{key} must be a dictionary, not {value!r}")
            trial()
        except Exception as error:
            if isinstance(error, SyntaxError) and empty:
                yield from ((field, _emptiness(field)) for field in empty)
            else:
                yield _blamed(block, str(error)), str(error)


def _fields_are_valid(block: Any) -> bool:
    return all(field.is_valid() for field in block.params.values())


def _emptiness(field: Any) -> str:
    return f"{field.name} is empty. Its default is {field.default}"


def _builder(block: Any) -> Callable[[], object]:
    """What runs the code that Companion would generate."""
    if not block.is_variable:
        code, names = block.templates.render("make"), dict(block.parent_flowgraph.namespace)
        return lambda: exec(code, names)
    code, name, value = block.templates.render("var_make"), block.name, block.evaluate(block.value)

    def build() -> None:
        compile(code, name, "exec")
        if isinstance(value, Exception):
            raise value

    return build


def _blamed(block: Any, cause: str) -> Any:
    """The field that a cause begins with, whose label Companion then turns red; or the block."""
    subject = re.match(r"(\w+) (must|is) ", cause)
    field = block.params.get(subject[1]) if subject else None
    return block if field is None or field.hide == "all" else field


def _silence_ports(block: Any) -> None:
    """A port whose size fails for the same cause would add the source of its expression."""
    for port in block.ports():
        if port.vlen == 1:
            port.validate()


def _waits_for_a_parameter(block: Any) -> bool:
    """A Parameter block that is left at 0, None or "" gets its true value only at run time."""
    canvas = block.parent_flowgraph
    unset = {
        parameter.name
        for parameter in canvas.get_parameters()
        if parameter.params["value"].get_value().strip() in ("", "0", "None", "[]", "''", '""')
    }
    return any(
        field.hide != "all" and not field.is_enum() and field.get_value().strip() in unset
        for field in block.params.values()
    )
