# SPDX-License-Identifier: GPL-3.0-or-later
"""A program that writes down the public names of the module that it imports.

`describe.py OUTPUT [EARLIER]`. Blocks are placed with the defaults of the description EARLIER, as
a flowgraph that was saved then would place them.
"""

import argparse
import dataclasses
import inspect
import json
import os
import re
import sys
from pathlib import Path

from gnuradio import gr, mldecode
from gnuradio.grc.core.platform import Platform

from gr_mldecode.main import build_parser

# Companion adds these parameters to every block.
COMMON = {"id", "alias", "affinity", "minoutbuf", "maxoutbuf", "comment"}


def arguments_of(function):
    """Each as [name, kind, default], where a required one has the default None."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        # pybind11 tells them only in the docstring, and numbers those that have no name.
        found = re.findall(r"[( ](\w+): [^,=]*(?:= ([^,)]*))?", function.__doc__.splitlines()[0])
        return [
            [
                name,
                "POSITIONAL_ONLY" if re.fullmatch(r"arg\d+", name) else "POSITIONAL_OR_KEYWORD",
                default or None,
            ]
            for name, default in found
            if name != "self"
        ]
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in parameters
        if each.name != "self"
    ]


def python_names(earlier):
    """The arguments of each function, class and method, and None for each attribute."""
    names = {}
    for name in mldecode.__all__:
        thing = getattr(mldecode, name)
        names[name] = arguments_of(thing) if callable(thing) else None
        if dataclasses.is_dataclass(thing):
            names |= {f"{name}.{field.name}": None for field in dataclasses.fields(thing)}
        own = []
        for base in reversed(getattr(thing, "__mro__", ())):
            if base.__module__.startswith(mldecode.__name__):
                own += [key for key in vars(base) if not key.startswith("_")]
        # What a class once defined, it may inherit from GNU Radio's.
        own += [key for key in dir(thing) if f"{name}.{key}" in earlier]
        for key in own:
            member = getattr(thing, key)
            names[f"{name}.{key}"] = arguments_of(member) if callable(member) else None
    return names


def command_flags():
    """For each command's flags and numbered operands: values taken, choices, and if required."""
    parser = build_parser()
    (commands,) = (each for each in parser._actions if isinstance(each, argparse._SubParsersAction))
    flags = {}
    for command, subparser in commands.choices.items():
        operands = [action for action in subparser._actions if not action.option_strings]
        for action in subparser._actions:
            for flag in action.option_strings or [f"operand {operands.index(action)}"]:
                flags[f"{command} {flag}"] = {
                    "values": 1 if action.nargs is None else action.nargs,
                    "choices": action.choices and list(action.choices),
                    "required": action.required and action.nargs != "*",
                }
    return flags


def load_companion():
    version = (gr.major_version(), gr.api_version(), gr.minor_version())
    # Conda-forge's Companion finds its blocks from the prefix, and others take no such argument.
    takes_prefix = "install_prefix" in inspect.signature(Platform.Config).parameters
    prefix = {"install_prefix": gr.prefix()} if takes_prefix else {}
    platform = Platform(version=gr.version(), version_parts=version, prefs=gr.prefs(), **prefix)
    basics = [
        platform.find_file_in_paths(file, platform.config.block_paths, ".")
        for file in ("options.block.yml", "stream.domain.yml", "message.domain.yml")
    ]
    platform.build_library([*basics, os.environ["GRC_BLOCKS_PATH"].split(os.pathsep)[0]])
    return platform


def ports_of(platform, kind, settings):
    canvas = platform.make_flow_graph()
    saved = {"name": "it", "id": kind, "parameters": settings, "states": {}}
    options = {"parameters": {"id": "canvas"}, "states": {}}
    canvas.import_data(
        {"options": options, "blocks": [saved], "connections": [], "metadata": {"file_format": 1}}
    )
    canvas.rewrite()
    block = canvas.get_block("it")
    return [
        f"{side} {port.key}: {port.dtype} x {port.vlen}" + ("?" if port.optional else "")
        for side, ports in (("in", block.sinks), ("out", block.sources))
        for port in ports
        if not port.hidden
    ]


def grc_blocks(earlier):
    """Each block's parameters, and its ports at the defaults and with each choice by itself."""
    platform, found = load_companion(), {}
    for kind in sorted(key for key in platform.blocks if key.startswith("mldecode_")):
        own = [each for each in platform.blocks[kind].parameters_data if each["id"] not in COMMON]
        defaults = {
            each["id"]: str(each.get("default", (each.get("options") or [""])[0])) for each in own
        }
        choices = {
            each["id"]: list(map(str, each["options"])) for each in own if each.get("options")
        }
        choices |= {each["id"]: ["False", "True"] for each in own if each.get("dtype") == "bool"}
        saved = earlier.get(f"{kind} defaults", defaults)
        found[f"{kind} defaults"] = defaults
        found[f"{kind} choices"] = choices
        usual = found[f"{kind} ports"] = ports_of(platform, kind, saved)
        # Another source of the code needs more settings before the ports have a size.
        for key in sorted(choices.keys() - {"source"}) if usual else ():
            for value in choices[key]:
                if (ports := ports_of(platform, kind, {**saved, key: value})) != usual:
                    found[f"{kind} ports with {key}={value}"] = ports
    return found


def main(output, earlier=None):
    before = json.loads(Path(earlier).read_text()) if earlier else {"python": {}, "blocks": {}}
    parts = {
        "python": python_names(before["python"]),
        "flags": command_flags(),
        "blocks": grc_blocks(before["blocks"]),
    }
    # One name to a line.
    lines = {
        part: ",\n".join(
            f"  {json.dumps(name)}: {json.dumps(facts)}" for name, facts in names.items()
        )
        for part, names in parts.items()
    }
    body = ",\n".join(f' "{part}": {{\n{text}\n }}' for part, text in lines.items())
    Path(output).write_text(f"{{\n{body}\n}}\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
