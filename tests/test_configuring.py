# SPDX-License-Identifier: GPL-3.0-or-later
"""What CMake says of a system, and what the build notices later."""

import ast
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from gnuradio import mldecode

from support.command import run_command

ROOT = Path(__file__).resolve().parent.parent
RECIPE = yaml.safe_load((ROOT / "conda/recipe.yaml").read_text())


def cmake(*arguments, succeeds=True):
    done = subprocess.run(["cmake", *arguments], capture_output=True, text=True, timeout=600)
    assert (done.returncode == 0) == succeeds, done.stdout + done.stderr
    return " ".join((done.stdout + done.stderr).split())


@pytest.mark.installs
def test_configuring_gives_no_warning_and_ctest_has_every_file_of_tests(tmp_path):
    printed = cmake("-S", ROOT, "-B", tmp_path, "-GNinja", f"-DPYTHON_EXECUTABLE={sys.executable}")
    assert "Warning" not in printed
    listing = subprocess.check_output(["ctest", "--show-only=json-v1"], cwd=tmp_path)
    files = {ROOT / test["command"][-1] for test in json.loads(listing)["tests"]}
    assert files == set(ROOT.glob("tests/**/test_*.py"))


@pytest.mark.installs
def test_each_missing_python_package_is_named(tmp_path, monkeypatch):
    for package in ("tqdm", "soundfile"):
        (tmp_path / f"{package}.py").write_text("raise ImportError")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    options = ["-GNinja", f"-DPYTHON_EXECUTABLE={sys.executable}"]
    printed = cmake("-S", ROOT, "-B", tmp_path / "build", *options, succeeds=False)
    assert re.findall(r"cannot import (\w+)", printed) == ["tqdm", "soundfile"]
    assert "Install python3-tqdm with apt" in printed


def test_every_package_that_is_imported_is_checked_and_required():
    imported = set()
    for file in (*ROOT.glob("python/**/*.py"), *ROOT.glob("gr-mldecode/**/*.py")):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    # Dask is an extra, and the others come with GNU Radio.
    imported -= {*sys.stdlib_module_names, "distributed", "gnuradio", "pmt", "PyQt5"}

    checks = (ROOT / "cmake/python_packages.cmake").read_text()
    rows = re.findall(r'^check_python_package\((\w+) .*" (\S+) (\S+)\)', checks, re.M)
    modules, debian_names, conda_names = map(set, zip(*rows, strict=True))
    assert modules == imported
    assert debian_names <= set(
        re.findall(r"[\w-]+", (ROOT / "cmake/install/debian.cmake").read_text())
    )
    assert conda_names <= set(RECIPE["requirements"]["run"])


@pytest.mark.installs
def test_the_abi_macros_of_gnu_radios_distribution_reach_the_abi_check(tmp_path):
    """This GNU Radio was not built with the macros, so the check refuses the name they give."""
    (tmp_path / "GrPybind.cmake").write_text("""
        # PYBIND11_INTERNALS_VERSION=99 is only a comment.
        target_compile_definitions(
            ${name}_python PUBLIC PYBIND11_COMPILER_TYPE="" PYBIND11_BUILD_ABI="_mine")
    """)
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.18)
        project(abi CXX)
        set(CMAKE_CXX_STANDARD 17)
        set(Gnuradio_DIR [[{tmp_path}]])
        set(PYTHON_EXECUTABLE [[{sys.executable}]])
        include([[{ROOT}/cmake/python.cmake]])
    """)
    printed = cmake("-S", tmp_path, "-B", tmp_path / "build", "-GNinja", succeeds=False)
    ours = re.search(r" give (__pybind11_internals_v\S+)", printed)[1]
    assert "_mine" in ours
    assert "_gcc" not in ours
    assert "_v99" not in ours


@pytest.mark.installs
def test_the_gnu_radio_of_ubuntu_22_04_is_refused(tmp_path):
    (tmp_path / "GnuradioConfig.cmake").touch()
    (tmp_path / "GnuradioConfigVersion.cmake").write_text(
        "set(PACKAGE_VERSION 3.10.1.1)\nset(PACKAGE_VERSION_COMPATIBLE TRUE)\n"
    )
    options = ["-GNinja", f"-DGnuradio_DIR={tmp_path}"]
    printed = cmake("-S", ROOT, "-B", tmp_path / "build", *options, succeeds=False)
    assert "needs GNU Radio 3.10.5 or later, but this is 3.10.1.1" in printed


@pytest.mark.installs
def test_a_peer_that_is_installed_after_the_first_build_is_found(tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.18)
        project(peers CXX)
        set(CMAKE_FIND_ROOT_PATH [[{tmp_path}/prefix]])
        set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
        set(CMAKE_PREFIX_PATH ${{CMAKE_FIND_ROOT_PATH}})
        function(add_python_package)
        endfunction()
        add_subdirectory([[{ROOT}/benchmarks]] benchmarks)
    """)
    build, libraries = tmp_path / "build", tmp_path / "prefix/lib"
    libraries.mkdir(parents=True)
    cmake("-S", tmp_path, "-B", build, "-GNinja")
    for library, peer in [("libfec.so", "peer-libfec_viterbi"), ("libitpp.so", "peer-itpp_sphere")]:
        assert peer not in (build / "build.ninja").read_text()
        (libraries / library).touch()
        cmake("--build", build, "--target", "build.ninja")
        assert peer in (build / "build.ninja").read_text()


def test_the_module_the_command_and_the_recipe_tell_the_projects_version():
    version = re.search(r'^version = "(.*)"', (ROOT / "pyproject.toml").read_text(), re.M)[1]
    assert mldecode.__version__ == RECIPE["package"]["version"] == version
    assert run_command("--version")[0] == f"gr-mldecode {version}\n".encode()
