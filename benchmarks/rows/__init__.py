# SPDX-License-Identifier: GPL-3.0-or-later
"""One module for each group of rows. It has ORDER, and its functions yield Row objects.

measure() gives the rows that a user would choose a product by, and measure_details() those that
guard a tuning. A module may lack either.
"""
