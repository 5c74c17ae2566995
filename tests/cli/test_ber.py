# SPDX-License-Identifier: GPL-3.0-or-later

import csv
import json
import os
import signal

import pytest
from gnuradio import mldecode

from gr_mldecode.main import build_parser
from support.command import run_command, start_command, wait_until, words_in


@pytest.fixture(autouse=True)
def own_states(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "home"))
    return tmp_path / "home/gr-mldecode"


def ber(line):
    """In this process, which saves starting Python."""
    arguments = build_parser().parse_args(["ber", *line.split()])
    return arguments.run(arguments)


@pytest.mark.parametrize(
    ("flags", "system", "options"),
    [
        ("--code dvb-s-2/3 --frame-size 99", "dvb-s-2/3", {"frame_size": 99}),
        (
            "--polys -109,79 -k 7 --mode terminated --frame-size 20",
            "nasa-dsn",
            {"mode": "terminated", "frame_size": 20},
        ),
        (
            "--code golay-24-12 --algorithm osd,osd:order=1 --option order=0",
            "golay-24-12",
            {"algorithm": ["osd", "osd:order=1"], "order": 0},
        ),
        ("--cck 5.5 --frame-size 4 --seed 3", "cck", {"rate": 5.5, "frame_size": 4, "seed": 3}),
        (
            "--mimo 2x3 --constellation 8psk --max-work 5",
            "mimo",
            {"transmit": 2, "receive": 3, "constellation": "8psk", "max_work": 5},
        ),
    ],
)
def test_the_flags_reach_the_simulation(flags, system, options, capsys):
    ber(f"{flags} --snr -0.1:0.2:0.1 2 --min-errors 5 --max-words 1e2 --json")
    curves = mldecode.simulate(
        system, [-0.1, 0, 0.1, 0.2, 2], min_errors=5, max_words=100, **options
    )
    assert json.loads(capsys.readouterr().out)["points"] == list(map(vars, curves.points))


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--cck 11 --snr 0:0.5:6", "FIRST:LAST:STEP"),
        ("--cck 11 --snr low", "takes numbers"),
        ("--cck 11 --snr 1 --mode terminated", "does not go with --cck"),
        ("--cck 11 --snr 1 --option order=1", "no option 'order'"),
        ("--mimo 4 --snr 1", "as in 2x4"),
        ("--code lte --snr 1 --mode tailbiting", "needs --frame-size"),
        ("--cck 11 --snr 1 --plot missing/a.png", "No such file"),
        ("--cck 11 --snr 1 --plot a.doc", "ends in .png"),
        ("--cck 11 --snr 1 --state old", "two outputs"),
        ("--code-file old --kind generator --snr 1", "also an input"),
    ],
)
def test_a_bad_command_fails_before_the_work_and_touches_nothing(flags, cause, tmp_path):
    (tmp_path / "old").write_text("1 1 1\n")
    with pytest.raises((ValueError, OSError), match=cause):
        ber(f"{flags} --csv old")
    assert os.listdir(tmp_path) == ["old"]
    assert (tmp_path / "old").read_text() == "1 1 1\n"


def test_the_same_command_resumes_after_ctrl_c_and_a_kill(own_states, tmp_path):
    command = ["ber", "--code", "golay-24-12", "--snr", "1,5", "--min-errors", "200"]
    command += ["--workers", "1", "--csv", "out.csv"]

    def progress():
        return sum(map(words_in, own_states.glob("*.json")))

    with start_command(*command) as process:
        wait_until(progress, process)
        process.send_signal(signal.SIGINT)
        table, errors = process.communicate(timeout=200)
    assert process.returncode == 130
    assert b"* not finished" in table
    assert errors == b"gr-mldecode: interrupted; the same command resumes\n"
    partial, before = (tmp_path / "out.csv").read_text(), progress()
    assert before == sum(int(row["words"]) for row in csv.DictReader(partial.splitlines()))

    with start_command(*command) as process:
        wait_until(lambda: progress() > before, process)
        process.kill()
    assert (tmp_path / "out.csv").read_text() == partial

    table, errors = run_command(*command, "--plot", "out.png")
    curves = mldecode.simulate("golay-24-12", [1, 5], min_errors=200)
    assert "resuming" in errors
    assert table.decode() == f"{curves}\n"
    assert (tmp_path / "out.csv").read_text() == curves.csv()
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")
    assert not progress()
