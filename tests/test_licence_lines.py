# SPDX-License-Identifier: GPL-3.0-or-later

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = "benchmarks cmake examples gr-mldecode grc include lib python scripts tests"
SUFFIXES = {".cc", ".h", ".py", ".pyi", ".sh", ".cmake", ".yml"}


def test_every_source_file_opens_with_its_licence():
    files = [path for folder in FOLDERS.split() for path in (ROOT / folder).rglob("*")]
    sources = [path for path in files if path.suffix in SUFFIXES or path.name == "CMakeLists.txt"]
    # What was released stays as it was.
    sources = [path for path in sources if ROOT / "tests/released" not in path.parents[1:]]
    assert len(sources) > 1000
    line = "SPDX-License-Identifier: GPL-3.0-or-later"
    assert not [path for path in sources if line not in path.read_text()[:100]]
