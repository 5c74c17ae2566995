# SPDX-License-Identifier: GPL-3.0-or-later
"""The quick part of installing. ./run test-installs tries the packages too."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

pytestmark = pytest.mark.installs

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("MLDECODE_BUILT", ROOT / "build"))
SETTINGS = ("PYTHONPATH", "GRC_BLOCKS_PATH")


def run(*command, succeeds=True, cwd=None, **settings):
    """Returns all the output, from an environment that knows nothing of the checkout."""
    environment = {key: value for key, value in os.environ.items() if key not in SETTINGS}
    done = subprocess.run(
        command, env=environment | settings, cwd=cwd, capture_output=True, text=True, timeout=600
    )
    assert (done.returncode == 0) == succeeds, done.stdout + done.stderr
    return done.stdout + done.stderr


def install(prefix, **settings):
    printed = run("cmake", "--install", BUILD, "--prefix", prefix, **settings)
    return re.findall(r"^ +(export .*)", printed, flags=re.MULTILINE)


def packages_in(prefix):
    return next(prefix.rglob("gr_mldecode")).parent


def test_an_installation_works_with_the_printed_settings_and_from_cpp(tmp_path):
    prefix = tmp_path / "a prefix"
    settings = install(prefix)
    assert len(settings) == 3
    script = [*settings, '"$@"', "gr-mldecode grc --settings"]
    check = [sys.executable, ROOT / "tests/support/installation.py", prefix]
    printed = run("sh", "-ec", "\n".join(script), "-", *check, cwd=tmp_path, HOME=str(tmp_path))
    assert set(settings[1:]) < set(printed.splitlines())

    again = ["cmake", "--install", BUILD, "--prefix", prefix]
    assert "export" not in run("sh", "-ec", "\n".join([*settings, '"$@"']), "-", *again)

    example = next(prefix.rglob("decode_frame.cc")).parent
    run("cmake", "-S", example, "-B", tmp_path / "cpp", "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path / "cpp")
    assert run(tmp_path / "cpp/decode_frame") == "Hello from orbit (certified)\n"


@pytest.fixture
def packages(tmp_path):
    assert install("/staged", DESTDIR=str(tmp_path)) == []
    return packages_in(tmp_path)


def test_the_modules_that_an_earlier_installation_leaves_behind_are_not_loaded(packages):
    for old, new in (("ccsds", "link"), ("soft", "bcjr")):
        (module,) = packages.rglob(f"_native/{new}.*.so")
        shutil.copy(module, module.with_name(module.name.replace(new, old, 1)))
    program = "from gnuradio import mldecode; print(mldecode.__file__)"
    printed = run(sys.executable, "-c", program, PYTHONPATH=str(packages))
    assert printed.startswith(str(packages))


def test_a_python_without_gnu_radio_gets_advice(packages):
    alone = {"succeeds": False, "PYTHONPATH": str(packages)}
    imported = run(sys.executable, "-S", "-c", "from gnuradio import mldecode", **alone)
    assert "--system-site-packages" in imported.splitlines()[-1]
    (line,) = run(sys.executable, "-S", "-m", "gr_mldecode", "demo", **alone).splitlines()
    assert "--system-site-packages" in line


@pytest.mark.parametrize(
    ("old", "new", "advice"),
    [
        (b"__pybind11_internals_v", b"__pybind11_internals_x", "built with another pybind11"),
        (b"libgnuradio-runtime.so.3", b"libgnuradio-runtime.so.2", "another Python or GNU Radio"),
    ],
)
def test_bindings_for_another_gnu_radio_get_advice(packages, old, new, advice):
    for module in packages.rglob("*.so"):
        module.write_bytes(module.read_bytes().replace(old, new))
    program = "from gnuradio import mldecode"
    printed = run(sys.executable, "-c", program, succeeds=False, PYTHONPATH=str(packages))
    assert advice in printed.splitlines()[-1]


def test_configuring_refuses_the_wrong_python_and_the_wrong_pybind11(tmp_path):
    def refusal(*options):
        printed = run("cmake", "-S", ROOT, "-B", tmp_path, "-GNinja", *options, succeeds=False)
        return " ".join(printed.split())

    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    assert "cannot import GNU Radio. Name the Python that can" in refusal(
        f"-DPYTHON_EXECUTABLE={tmp_path}/venv/bin/python"
    )
    assert "give __pybind11_internals_v99" in refusal(
        f"-DPYTHON_EXECUTABLE={sys.executable}", "-DCMAKE_CXX_FLAGS=-DPYBIND11_INTERNALS_VERSION=99"
    )


def test_pip_is_held_to_the_numpy_of_gnu_radio():
    program = "from scripts.pip_dependencies import *; print(numpy_requirement())"
    series = ".".join(np.__version__.split(".")[:2])
    assert run(sys.executable, "-c", program, cwd=ROOT) == f"numpy=={series}.*\n"


def test_the_help_lists_every_command_and_builds_nothing(tmp_path):
    printed = run(ROOT / "run", "--help", MLDECODE_BUILD=str(tmp_path / "build"))
    commands = {file.stem for file in ROOT.glob("gr-mldecode/gr_mldecode/commands/[a-z]*.py")}
    assert set(re.findall(r"^  ([a-z]+) ", printed, flags=re.MULTILINE)) > commands | {"test"}
    assert not (tmp_path / "build").exists()
