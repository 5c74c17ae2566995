# SPDX-License-Identifier: GPL-3.0-or-later
"""A module to each container. Its `read` turns a `ByteStream` into `Contents`."""
