# SPDX-License-Identifier: GPL-3.0-or-later
"""The reference page of the blocks, from their GRC files."""

import re
import sys
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from types import ModuleType
from typing import Any

import yaml

Definition = dict[str, Any]

INTRODUCTION = """# Blocks

These are the blocks as GNU Radio Companion lists them. Some parameters appear in Companion only
when another choice makes them apply. A parameter's id is its name in a saved flowgraph.
"""


def escaped(text: object) -> str:
    """Companion's texts are not Markdown."""
    return re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(str(text).split()))


def table(header: list[str], rows: Iterable[list[str]]) -> str:
    lines = [f"| {' | '.join(map(escaped, row))} |" for row in (header, *rows)]
    rule = "|---" * len(header) + "|"
    return "\n".join([lines[0], rule, *lines[1:]]) if lines[1:] else ""


def port_type(port: Definition) -> str:
    if port.get("domain") == "message":
        return "message"
    items = str(port["dtype"])
    if items.startswith("$"):
        items = " or ".join(dict.fromkeys(re.findall(r"'(complex|float|int|short|byte)'", items)))
    return f"stream of {items or 'items'}" + (", with a vector length" if "vlen" in port else "")


def port_rows(block: Definition) -> Iterator[list[str]]:
    for side, direction in (("inputs", "input"), ("outputs", "output")):
        for port in block.get(side) or []:
            name = port.get("label") or port.get("id") or direction.removesuffix("put")
            notes = [direction]
            notes += ["one or more"] if "multiplicity" in port else []
            notes += ["optional"] if port.get("optional") else []
            yield [name, ", ".join(notes), port_type(port)]


def parameter_rows(block: Definition) -> Iterator[list[str]]:
    for parameter in block.get("parameters") or []:
        if parameter.get("hide") == "all":
            continue
        options = [str(option) for option in parameter.get("options", [])]
        labels = dict(zip(options, parameter.get("option_labels", options), strict=True))
        default = str(parameter.get("default", options[0] if options else ""))
        shown = labels.get(default, default) or "empty"
        choices = [str(label) for label in labels.values()]
        if choices and parameter.get("dtype") not in ("enum", "bool"):
            choices.append("or type a value")
        yield [parameter["label"], parameter["id"], shown, "; ".join(choices)]


def section(block: Definition, package: ModuleType) -> str:
    help_lines = (block.get("documentation") or "").splitlines()
    paragraphs = [escaped(line) for line in help_lines if line.strip()]
    if not paragraphs:
        sys.exit(f"The block {block['id']} is undocumented: its GRC file has no documentation.")
    name = block["id"].removeprefix("mldecode_")
    names = f"Its id is `{block['id']}`."
    if name in package.__all__:
        names += f" In Python it is {{py:obj}}`~{package.__name__}.{name}`."
    ports = table(["port", "direction", "carries"], port_rows(block))
    parameters = table(["parameter", "id", "default", "choices"], parameter_rows(block))
    heading = f"### {escaped(block['label'])}"
    return "\n\n".join([heading, paragraphs[0], names, ports, parameters, *paragraphs[1:]])


def block_page(folder: Path, package: ModuleType) -> str:
    blocks = [yaml.safe_load(file.read_text()) for file in folder.glob("*.block.yml")]
    blocks.sort(key=lambda block: (block["category"], block["label"]))
    parts = [INTRODUCTION]
    for category, members in groupby(blocks, key=lambda block: block["category"]):
        parts.append(f"## {escaped(category.split('/')[-1].strip('[]'))}")
        parts += [section(block, package) for block in members]
    return "\n\n".join(parts) + "\n"
