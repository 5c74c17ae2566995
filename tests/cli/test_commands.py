# SPDX-License-Identifier: GPL-3.0-or-later

import json
import shlex

import pytest

from gr_mldecode import commands
from gr_mldecode.discovery import modules_of
from gr_mldecode.main import build_parser
from support.command import run_command


@pytest.mark.parametrize("name", modules_of(commands))
def test_the_help_shows_an_example_that_parses(name, capsys):
    with pytest.raises(SystemExit):
        build_parser().parse_args([name, "--help"])
    examples = capsys.readouterr().out.split("example:")[1].strip().splitlines()
    assert {build_parser().parse_args(shlex.split(line)[1:]).command for line in examples} == {name}


def test_a_usage_error_is_one_line():
    _, errors = run_command("decode", "--cod", "ccsds", status=2)
    assert errors.count("\n") == 1


def test_codes_lists_both_families():
    listed = {code["name"]: code for code in json.loads(run_command("codes", "--json")[0])}
    assert listed["ccsds"]["polys"] == [79, -109]
    assert listed["golay-24-12"]["k"] == 12
    assert b"dvb-s-7/8" in run_command("codes")[0]
    assert b"min distance: 8" in run_command("codes", "golay-24-12")[0]


def test_codes_gives_sources():
    assert b"ITU-R M.584" in run_command("codes")[0]
    assert b"source: bch-63-51, shortened" in run_command("codes", "BCH(40,28)")[0]


def test_a_cyclic_code_comes_from_its_polynomial():
    command = ("encode", "-", "--format", "bits", "-o", "-", "--polynomial", "0xB")
    assert list(run_command(*command, "-n", "7", stdin=bytes([0, 0, 0, 1]))[0]) == [
        0,
        0,
        0,
        1,
        0,
        1,
        1,
    ]
    assert "--block-length" in run_command(*command, status=1)[1]
