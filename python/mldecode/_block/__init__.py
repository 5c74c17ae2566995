# SPDX-License-Identifier: GPL-3.0-or-later
"""Binary linear block codes: their construction, their files and their blocks."""
