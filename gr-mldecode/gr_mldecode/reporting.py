# SPDX-License-Identifier: GPL-3.0-or-later
"""What a command tells the user: messages and progress on standard error, and its summary."""

import argparse
import json
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import Any

INTERRUPTED = 130


def bars_hidden() -> AbstractContextManager[Any]:
    """Takes any progress bar off the terminal while something is printed."""
    module = sys.modules.get("tqdm")
    return module.tqdm.external_write_mode(sys.stderr) if module else nullcontext()


def say(message: object) -> None:
    with bars_hidden():
        print("gr-mldecode:", " ".join(str(message).split()), file=sys.stderr, flush=True)


def add_json_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="report as JSON, for scripts")


def progress_bar(total: float | None, unit: str) -> Any:
    """Shows only on a terminal."""
    from tqdm import tqdm

    return tqdm(total=total, unit=unit, unit_scale=True, disable=None, leave=False)


def with_progress(names: list[str]) -> Iterator[str]:
    """For a few long jobs, each named on the bar as it runs."""
    from tqdm import tqdm

    layout = "{desc}|{bar}| {n}/{total} [{elapsed}]"
    with tqdm(total=len(names), bar_format=layout, disable=None, leave=False) as bar:
        for name in names:
            bar.set_description(name)
            yield name
            bar.update()


def is_standard_output(path: str | None) -> bool:
    return path in ("-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1")


def summarise(arguments: argparse.Namespace, figures: dict[str, Any], sentence: str) -> None:
    """JSON goes to standard output, unless the command's data does."""
    if not arguments.json:
        say(sentence)
    else:
        data_is_there = is_standard_output(arguments.output)
        print(json.dumps(figures), file=sys.stderr if data_is_there else sys.stdout)
