# SPDX-License-Identifier: GPL-3.0-or-later

import fcntl
import os
import pty
import struct
import subprocess
import termios
from contextlib import suppress

import pytest

from support.command import COMMAND


@pytest.mark.parametrize(
    ("line", "last_words"),
    [
        ("decode in --code golay-24-12 -o out", b"2400 bits from 4801 soft bits"),
        ("ber --cck 11 --snr 4 --state state", b"100/100"),
    ],
)
def test_a_terminal_gets_a_bar_that_spoils_no_line(line, last_words, tmp_path):
    (tmp_path / "in").write_bytes(bytes(4 * 4801))
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    shown = b""
    with subprocess.Popen([*COMMAND, *line.split()], stdout=theirs, stderr=theirs, cwd=tmp_path):
        os.close(theirs)
        with suppress(OSError):  # how a terminal ends
            while more := os.read(ours, 4096):
                shown += more
    os.close(ours)
    assert b"0%|" in shown
    lines = [line.rpartition(b"\r")[2] for line in shown.split(b"\r\n")]
    assert not [line for line in lines if b"%|" in line]
    assert last_words in lines[-2]
