# SPDX-License-Identifier: GPL-3.0-or-later
"""One module for each command, with SUMMARY, EXAMPLE, add_arguments(parser) and run(arguments)."""
