# SPDX-License-Identifier: GPL-3.0-or-later
"""Builds the manual's site with Sphinx, from the README, docs/, the GRC files and the docstrings.

The pages are copied beside the generated ones, at the same relative paths as in the checkout, so
a link that works there works here.
"""

import argparse
import importlib
import posixpath
import shutil
import sys
import tempfile
from pathlib import Path

import yaml
from sphinx.cmd.build import build_main

from .block_reference import block_page
from .python_reference import python_page


def navigation(sections: dict[str, list[str]]) -> str:
    trees = []
    for caption, pages in sections.items():
        paths = [posixpath.normpath(f"docs/{page}") for page in pages]
        trees.append("\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", *paths, "```"]))
    return "\n\n".join(trees)


def gather_pages(checkout: Path, source: Path, package_name: str) -> None:
    shutil.copytree(checkout / "docs", source / "docs")
    for entry in checkout.iterdir():
        if entry.is_file():
            shutil.copy(entry, source)
        elif entry.name != "docs":
            # A page may link to an example or a source file, which the site offers as a download.
            (source / entry.name).symlink_to(entry)
    sections = yaml.safe_load((checkout / "docs/navigation.yml").read_text())
    with (source / "README.md").open("a") as readme:
        readme.write(f"\n\n{navigation(sections)}\n")

    package = importlib.import_module(package_name)
    reference = source / "docs/reference"
    reference.mkdir(exist_ok=True)
    (reference / "blocks.md").write_text(block_page(checkout / "grc", package))
    (reference / "python.rst").write_text(python_page(package))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("site", type=Path, help="the folder to replace with the site")
    parser.add_argument("package", help="the Python package to describe")
    arguments = parser.parse_args()
    site = arguments.site

    shutil.rmtree(site, ignore_errors=True)
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "pages")
        gather_pages(arguments.checkout.resolve(), source, arguments.package)
        links = ",".join(entry.name for entry in source.iterdir() if entry.is_symlink())
        options = ["--quiet", "--fail-on-warning", "--conf-dir", str(Path(__file__).parent)]
        options += ["--doctree-dir", f"{folder}/doctrees", "--define", f"exclude_patterns={links}"]
        failed = build_main([*options, str(source), str(site)])
    if failed:
        print(
            'The site has the faults above. Its "toctree" is docs/navigation.yml.', file=sys.stderr
        )
        return 1
    shutil.copy(site / "README.html", site / "index.html")
    print(f"The site is at {site / 'index.html'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
