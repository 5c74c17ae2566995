# SPDX-License-Identifier: GPL-3.0-or-later
"""Matrix Market, quasi-cyclic, .npz and .mat files."""

import io

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from gnuradio import mldecode

CODE = mldecode.block_code("hamming-7-4")
G, H = CODE.generator.astype(float), CODE.parity_check.astype(float)
BASE = "4 2 3\n\n0 1 -1 2\n-1 5 0 0\n"
MARKET = "%%MatrixMarket matrix coordinate integer general\n"


def saved(save, *arguments, **options):
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


@pytest.fixture
def read(tmp_path):
    def read_content(content, kind=None):
        path = tmp_path / "code"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return mldecode.read_code(path, kind)

    return read_content


SPARSE = scipy.sparse.csc_matrix(H)
FILES = {
    "market array": (saved(scipy.io.mmwrite, H), "parity-check"),
    "market real": (saved(scipy.io.mmwrite, SPARSE), "parity-check"),
    "market pattern": (saved(scipy.io.mmwrite, SPARSE, field="pattern"), "parity-check"),
    "market utf-16": (saved(scipy.io.mmwrite, G).decode().encode("utf-16"), "generator"),
    "npz": (saved(np.savez, G), "generator"),
    "npz named": (saved(np.savez_compressed, H=H, n=7), None),
    "npz both": (saved(np.savez, H=H, G=G), "generator"),
    "npz sparse": (saved(scipy.sparse.save_npz, SPARSE), "parity-check"),
    "mat": (saved(scipy.io.savemat, {"checks": H > 0, "n": 7, "by": "me"}), "parity-check"),
    "mat sparse": (saved(scipy.io.savemat, {"H": SPARSE}, do_compression=True), None),
    "mat both": (saved(scipy.io.savemat, {"H": H, "G": G}), "parity-check"),
}


@pytest.mark.parametrize("name", FILES)
def test_a_saved_matrix_gives_its_code_and_a_cut_one_an_error(read, name):
    content, kind = FILES[name]
    assert read(content, kind) == CODE
    with pytest.raises(ValueError, match="code: "):
        read(content[: len(content) // 2], kind)


def test_a_base_matrix_holds_identities_shifted_right(read):
    shifts = [[0, 1, -1, 2], [-1, 5, 0, 0]]
    checks = np.block([[np.roll(np.eye(3), by, 1) * (by >= 0) for by in row] for row in shifts])
    code = read(BASE)
    assert np.array_equal(code.parity_check, checks)
    assert read(BASE + "\n1 1 1 1\n") == code
    assert np.array_equal(read(BASE + "\n0 1 1 1\n").generator, code.generator[:, 3:])
    assert read("10 1 11\n" + "0 1 " * 5).n == 110
    assert read("10 1 11\n01 1 01\n", "generator").n == 5


REFUSED = {
    "ends after 1 of 2 rows": "4 2 3\n0 1 -1 2\n",
    "line 3: this row of the base matrix has 3 entries": "4 2 3\n0 1 -1 2\n0 1 1\n",
    "only one line": BASE + "1 2 1 1\n",
    "expands to 4000000000 columns": BASE.replace("4 2 3", "4 2 1000000000"),
    "needs a first line": "0 1 -1 2\n-1 5 0 0\n",
    "'-2' is not": BASE.replace("-1", "-2"),
    "five words": MARKET.replace("general", "") + "3 7 0\n",
    "1024 columns": MARKET + "3 1000000000 0\n",
    "claims 1000000000 entries": MARKET + "3 7 1000000000\n1 1 1\n",
    "whole numbers": MARKET + "3 7 1\n1 1 1.5\n",
    "must have 3": MARKET + "3 7 1\n1 1\n",
    "not a readable Matrix Market": MARKET + "3 7 1\n0 1 1\n",
    "0 or 1": MARKET + "3 7 2\n1 1 1\n1 1 1\n",
    "it holds a, b; save one": saved(np.savez, a=G, b=H),
    "a generator matrix by its name": saved(np.savez, G=G),
    "not a readable .npz": saved(np.savez, H=np.array([[None, 1], [1, 1]])),
    "at most 8192 rows": saved(scipy.sparse.save_npz, scipy.sparse.coo_matrix((10**9, 7))),
    "MATLAB struct": saved(scipy.io.savemat, {"H": {"bits": H}}),
    "-v7": b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM",
    "several of Octave's": "# name: G\n# type: matrix\n1 1\n# name: H\n# type: matrix\n1 1\n",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_malformed_file_is_refused_with_its_cause(read, cause):
    with pytest.raises(ValueError, match=cause):
        read(REFUSED[cause], "parity-check")


def test_a_file_with_both_matrices_needs_a_kind(read):
    with pytest.raises(ValueError, match="it holds H, G; pass kind"):
        read(FILES["mat both"][0])
