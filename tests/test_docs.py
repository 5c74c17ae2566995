# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the code in the README and the manual as written, and follows their links.

A page's `python` and `sh` blocks run in order in one empty folder, and its Python blocks share
their variables. What a test cannot run goes in a `console` or `text` block.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

from support.command import COMMAND

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]
FENCE = re.compile(r"^( *)```(\S*)[^\n]*\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
NOT_RUN = {"text", "console", "cpp", "cmake", "json", "csv", "toml", "yaml"}


def code_blocks(page):
    """Each block's language and code, after blank lines that keep the page's line numbers."""
    text = page.read_text()
    for match in FENCE.finditer(text):
        indent, language, code = match.groups()
        code = re.sub(f"(?m)^{indent}", "", code)
        yield language, "\n" * text.count("\n", 0, match.start(3)) + code


def run_code(page, folder):
    statements = ["import subprocess as _subprocess"]
    for language, code in code_blocks(page):
        if language == "python":
            statements.append(f"exec(compile({code!r}, {str(page)!r}, 'exec'))")
        elif language == "sh":
            command = ["bash", "-e", "-o", "pipefail", "-c", code, str(page)]
            statements.append(f"assert _subprocess.run({command!r}).returncode == 0, 'sh failed'")
        else:
            assert language in NOT_RUN, f"say whether a block marked {language!r} is to be run"
    if len(statements) == 1:
        return

    for name in ("bin", "empty"):
        (folder / name).mkdir()
    for name, command in (("gr-mldecode", COMMAND), ("python3", [sys.executable])):
        (folder / "bin" / name).write_text(f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n')
        (folder / "bin" / name).chmod(0o755)
    done = subprocess.run(
        [sys.executable, "-c", "\n".join(statements)],
        cwd=folder / "empty",
        env={**os.environ, "PATH": f"{folder / 'bin'}:{os.environ['PATH']}", "MPLBACKEND": "agg"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr.decode(errors="replace")


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.+)", FENCE.sub("", page.read_text()))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    prose = re.sub(r"`[^`]*`", "", FENCE.sub("", page.read_text()))
    for link in re.findall(r"(?m)(?:\]\(|^\[[^]]+\]: +|(?:src|href)=\")([^)\s\"]+)", prose):
        parts = urlsplit(link)
        if not parts.scheme:
            target = page.parent / unquote(parts.path) if parts.path else page
            has_anchor = parts.fragment and target.suffix == ".md"
            if not target.exists() or (has_anchor and parts.fragment not in anchors(target)):
                yield link


each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


@each_page
def test_the_code_runs(page, tmp_path):
    run_code(page, tmp_path)


@each_page
def test_the_links_lead_somewhere(page):
    assert not list(broken_links(page))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("```python\nx = 1\n```\n\n- a\n  ```python\n  assert x == 2\n  ```", "line 7"),
        ("```sh\nfalse | true\ntrue\n```", "sh failed"),
        ("```bash\ntrue\n```", "marked 'bash'"),
    ],
)
def test_wrong_code_is_noticed(tmp_path, text, message):
    (tmp_path / "page.md").write_text(text)
    with pytest.raises(AssertionError, match=message):
        run_code(tmp_path / "page.md", tmp_path)


def test_wrong_links_are_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `b`\n[1](page.md#a-b) [2](#c) ![3](gone.png) `x[4](y)` [5](https://a/b)")
    assert list(broken_links(page)) == ["#c", "gone.png"]
