# SPDX-License-Identifier: GPL-3.0-or-later

import argparse
import itertools
import json
import textwrap
from fractions import Fraction
from typing import Any

from gnuradio import mldecode
from gnuradio.mldecode._cli import code_named, code_names, code_source, format_table

from ..reporting import add_json_argument

SUMMARY = "List the named codes, or describe one."
EXAMPLE = "gr-mldecode codes golay-24-12"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="default: list all")
    add_json_argument(parser)


def _describe(name: str) -> dict[str, Any]:
    code = code_named(name)
    if isinstance(code, mldecode.conv_code):
        return {
            "name": name,
            "family": "convolutional",
            "constraint_length": code.k,
            "polys": code.polys,
            "puncture": code.puncture,
            "rate": code.rate,
            "source": code_source(name),
        }
    if isinstance(code, mldecode.reed_solomon_code):
        facts = ("n", "k", "rate", "min_distance", "field", "first_root", "root_step", "basis")
        return {
            "name": code.name,
            "family": "reed-solomon",
            **{fact: getattr(code, fact) for fact in facts},
            "source": code_source(name),
        }
    return {
        "name": code.name,
        "family": "block",
        "n": code.n,
        "k": code.k,
        "rate": code.rate,
        "min_distance": code.min_distance,
        "source": code_source(name),
    }


def _conv_row(name: str) -> list[str]:
    code = mldecode.conv_code(name)
    rate, polys = Fraction(code.rate).limit_denominator(), ", ".join(map(str, code.polys))
    return [name, str(code_source(name)), str(code.k), str(rate), polys]


def _block_row(name: str) -> list[str]:
    code = mldecode.block_code(name)
    return [name, str(code_source(name)), str(code.n), str(code.k)]


def _reed_solomon_row(name: str) -> list[str]:
    code = mldecode.reed_solomon_code(name)
    return [name, str(code_source(name)), code.basis, f"{code.field:#x}", str(code.n), str(code.k)]


def _listing() -> str:
    names = code_names()
    rows = map(_conv_row, names.convolutional)
    lines = [format_table(["convolutional", "from", "K", "rate", "polynomials"], rows, left=5), ""]
    rows = map(_block_row, names.block_presets)
    lines += [format_table(["block", "from", "n", "k"], rows, left=2), ""]
    rows = map(_reed_solomon_row, names.reed_solomon)
    lines.append(format_table(["Reed-Solomon", "from", "basis", "field", "n", "k"], rows, left=3))
    lines += [
        "Others are rs-n-k, in bytes, as in rs-132-100 or rs-48-40:field=0x11d:first_root=0",
        "",
    ]
    lines.append("Block codes, named family-n-k. Polar codes take any k, and the first four")
    lines.append("families may be shortened, as in golay-20-8:")
    for _, family in itertools.groupby(names.block_families, lambda name: name.partition("-")[0]):
        lines += textwrap.wrap(
            " ".join(family),
            96,
            initial_indent="  ",
            subsequent_indent="    ",
            break_on_hyphens=False,
        )
    return "\n".join(lines)


def run(arguments: argparse.Namespace) -> None:
    if arguments.name:
        facts = _describe(arguments.name)
        shown = {key: hex(value) if key == "field" else value for key, value in facts.items()}
        lines = (
            f"{key.replace('_', ' ')}: {value}"
            for key, value in shown.items()
            if value or key == "first_root"
        )
        print(json.dumps(facts) if arguments.json else "\n".join(lines))
    elif arguments.json:
        convolutional, families, presets, reed_solomon = code_names()
        presets += reed_solomon
        blocks = [
            {
                "name": name,
                "family": "block",
                "n": int(name.split("-")[1]),
                "k": int(name.split("-")[2]),
            }
            for name in families
        ]
        print(json.dumps([*map(_describe, convolutional), *blocks, *map(_describe, presets)]))
    else:
        print(_listing())
