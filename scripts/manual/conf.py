# SPDX-License-Identifier: GPL-3.0-or-later
"""Sphinx's settings. The site loads nothing from the network, and its search works from files."""

project = html_title = "gr-mldecode"
extensions = ["myst_parser", "sphinx.ext.autodoc", "scripts.manual.python_reference"]
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/**"]

myst_heading_anchors = 6
# Curled quotes and dashes would spoil names and flags that a reader copies.
smartquotes = False
default_role = "code"
highlight_language = "text"

add_module_names = False
autodoc_inherit_docstrings = False
maximum_signature_line_length = 100
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_copy_source = False
html_show_copyright = False
