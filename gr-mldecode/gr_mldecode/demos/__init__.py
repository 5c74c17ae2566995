# SPDX-License-Identifier: GPL-3.0-or-later
"""One module for each decoder's part of the demo, with ORDER, TITLE, COLUMNS and run().

COLUMNS gives each figure's heading and format under its name in JSON. run() returns the rows.
OLD_KEYS, if there is one, names the figures that JSON also has under an earlier name.
"""
