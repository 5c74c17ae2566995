# SPDX-License-Identifier: GPL-3.0-or-later
"""Follows docs/installing.md in temporary folders, and tries each installation as a user would."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SETTINGS = ("PYTHONPATH", "GRC_BLOCKS_PATH", "LD_LIBRARY_PATH", "VIRTUAL_ENV", "CONDA_PREFIX")
NUMPY_FILE = "-c 'import numpy; print(numpy.__file__)'"


def commands_under(heading: str) -> list[str]:
    """The manual's commands in one section, but for those that change the system."""
    manual = (ROOT / "docs/installing.md").read_text()
    section = re.split(r"^#+ ", manual.split(f"# {heading}\n")[1], flags=re.MULTILINE)[0]
    return re.findall(r"^\$ (?!sudo )(.*)", section, flags=re.MULTILINE)


class User:
    """Has an empty home, and a clone of the files that are in the checkout now."""

    def __init__(self, folder: Path) -> None:
        self.home, self.clone = folder / "home", folder / "gr-mldecode"
        self.home.mkdir()
        self.environment = {key: value for key, value in os.environ.items() if key not in SETTINGS}
        self.environment["HOME"] = str(self.home)
        # Under the clone, a compiler cache recognises the sources.
        self.environment |= {"SKBUILD_BUILD_DIR": "build-pip", "CXX": os.environ.get("CXX", "c++")}
        listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
        for name in subprocess.check_output(listing, cwd=ROOT, text=True).split("\0"):
            if (ROOT / name).is_file():
                (self.clone / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(ROOT / name, self.clone / name)
        self.types("git init -q", "git add .", "git -c user.name=test -c user.email= commit -qm .")

    def types(self, *lines: str) -> str:
        """Runs the lines in one shell, starting in the clone while that exists."""
        done = subprocess.run(
            ["bash", "-exo", "pipefail", "-c", "\n".join(lines)],
            cwd=self.clone if self.clone.exists() else self.home,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            sys.exit(f"{done.stdout}{done.stderr}\nThe last command above failed.")
        return done.stdout

    def tries(
        self, settings: list[str], python: str = sys.executable, prefix: str = "$HOME"
    ) -> None:
        for program in ("installation.py", "first_use.py"):
            shutil.copy(ROOT / "tests/support" / program, self.home)
        shutil.rmtree(self.clone)
        checks = (f'{python} installation.py "{prefix}"', f"{python} first_use.py")
        print(self.types(*settings, *checks, "gr-mldecode demo"))


def with_cmake(user: User) -> None:
    printed = user.types(*commands_under("With CMake"))
    if not user.types(*commands_under("From C++")).endswith("Hello from orbit (certified)\n"):
        sys.exit("The C++ example printed something else.")
    user.tries(re.findall(r"^ +(export .*)", printed, flags=re.MULTILINE))


def as_debian_package(user: User) -> None:
    """Unpacked and not installed, so the folders that the system searches are named by hand."""
    user.types(*commands_under("As a Debian package"))
    package = "./build-deb/gr-mldecode_*.deb"
    user.types(f"apt-get install --simulate {package}", f'dpkg-deb --extract {package} "$HOME"')
    print(user.types(f"dpkg-deb --field {package} Depends"))
    user.tries(
        [
            'export PATH="$HOME/usr/bin:$PATH"',
            'export PYTHONPATH="$HOME/usr/lib/python3/dist-packages"',
            'export GRC_BLOCKS_PATH="$HOME/usr/share/gnuradio/grc/blocks"',
        ]
    )


def with_pip(user: User, source: str) -> None:
    create, activate = commands_under("With pip")
    user.types(create, activate, *commands_under(source))
    if user.types(activate, f"python {NUMPY_FILE}") != user.types(f"{sys.executable} {NUMPY_FILE}"):
        sys.exit("pip put another NumPy ahead of GNU Radio's.")
    user.tries([activate, *commands_under("GNU Radio Companion and a venv")], "python")


def as_conda_package(user: User) -> None:
    if not shutil.which("micromamba"):
        sys.exit("The conda case needs micromamba on the PATH.")
    user.environment |= {"MAMBA_ROOT_PREFIX": str(user.home / "conda"), "MAMBA_ALWAYS_YES": "true"}
    hook = 'eval "$(micromamba shell hook --shell bash)"'
    *install, activate = commands_under("As a conda package")
    user.types(hook, *install)
    versions = "micromamba list '^(gr-mldecode|gnuradio-core|python|numpy|libhwy|libsndfile)$'"
    user.tries([hook, activate, versions], "python", "$CONDA_PREFIX")


WAYS: dict[str, Callable[[User], None]] = {
    "cmake": with_cmake,
    "deb": as_debian_package,
    "wheel": lambda user: with_pip(user, "From a built package"),
    "git": lambda user: with_pip(user, "From a git URL"),
    "conda": as_conda_package,
}


def main(*names: str) -> None:
    if not set(names) <= set(WAYS):
        sys.exit(f"usage: ./run test-installs [{' | '.join(WAYS)}] ...")
    for name in names or WAYS:
        print(f"== {name}", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            WAYS[name](User(Path(folder).resolve()))
    print(f"installs: {len(names or WAYS)} passed, 0 failed")


if __name__ == "__main__":
    main(*sys.argv[1:])
