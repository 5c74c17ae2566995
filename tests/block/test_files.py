# SPDX-License-Identifier: GPL-3.0-or-later

import csv
import io

import numpy as np
import pytest
from gnuradio import mldecode
from hypothesis import given, settings
from hypothesis import strategies as st

MATRIX = np.array([[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]])


def table(separator=" ", entry="{}", row="{}", between="\n"):
    return between.join(row.format(separator.join(map(entry.format, bits))) for bits in MATRIX)


def alist(matrix=MATRIX, padded=False):
    columns, rows = ([list(np.flatnonzero(line) + 1) for line in m] for m in (matrix.T, matrix))
    weights = [list(map(len, lists)) for lists in (columns, rows)]
    lines = [matrix.shape[::-1], map(max, weights), *weights]
    for lists, sizes in zip((columns, rows), weights, strict=True):
        lines += [ones + [0] * (max(sizes) - len(ones)) * padded for ones in lists]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


@pytest.fixture
def read(tmp_path):
    def read_content(content, kind="parity-check"):
        path = tmp_path / "code"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return mldecode.read_code(path, kind)

    return read_content


SPELLINGS = {
    "spaces": table(),
    "tabs": table("\t"),
    "commas": table(", ", row="{},"),
    "semicolons": table(";"),
    "quoted": table(",", '"{}"'),
    "unseparated": table(""),
    "grouped": "1101 100\n1011 010\n0111 001",
    "floats": table(entry="{}.0"),
    "decimal commas": table(";", "{},0"),
    "decimal commas and tabs": table("\t", "{},00"),
    "savetxt": table(entry="{:.18e}"),
    "booleans": table(",").replace("1", "TRUE").replace("0", "FALSE"),
    "quoted decimal commas": table(",", '"{},0"'),
    "list of strings": str(table("").split()),
    "markdown": f"```\n{table()}\n```",
    "size first": f"3 7\n{table()}",
    "title in brackets": f"(7,4) Hamming code\n{table()}",
    "list": str(MATRIX.tolist()),
    "numpy print": str(MATRIX.astype(float)),
    "numpy repr": repr(MATRIX.astype(np.uint8)),
    "numpy wrapped": np.array2string(MATRIX, max_line_width=12),
    "python": f"H = np.array({MATRIX.tolist()})",
    "matlab": f"H = [{table(between='; ')}];",
    "matlab lines": f"H = [\n{table(', ', row='{};')}\n];",
    "c": "{" + table(",", row="{{{}}}", between=",\n") + "};",
    "sage": table(row="[{}]"),
    "comments": f"# a\n% b\n// c\n{table(row='{} # 1 1')}",
    "title": f"Hamming (7, 4) checks, 3 x 7\n{table()}",
    "named columns": f"c0,c1,c2,c3,c4,c5,c6\n{table(',')}",
    "numbered columns": f"0,1,2,3,4,5,6\n{table(',')}",
    "pandas": ",0,1,2,3,4,5,6\n"
    + "\n".join(f"{at},{row}" for at, row in enumerate(table(",").split())),
    "empty rows": f"\n,,,\n{table(',', between=chr(10) * 2)}\n,,,\n",
    "alist": alist(),
    "padded alist": alist(padded=True),
    "titled alist": f"Hamming code\n{alist()}",
    "alist with commas": alist().replace(" ", ","),
    "alist with no row lists": "".join(alist().splitlines(True)[:-3]),
}


@pytest.mark.parametrize("text", SPELLINGS.values(), ids=SPELLINGS)
def test_a_matrix_reads_the_same_however_it_is_spelled_and_saved(read, text):
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"):
        for line_end in ("\n", "\r\n", "\r"):
            saved = text.replace("\n", line_end).encode(encoding)
            assert np.array_equal(read(saved).parity_check, MATRIX)


def test_a_title_may_be_in_a_legacy_code_page(read):
    assert np.array_equal(read(f"Prüfmatrix\n{table()}".encode("cp1252")).parity_check, MATRIX)


@pytest.mark.parametrize("dtype", [bool, np.uint8, ">i4", float])
def test_npy_files_read(read, dtype):
    code = read(npy(np.asfortranarray(MATRIX.astype(dtype))), "generator")
    assert np.array_equal(code.generator, MATRIX)


def test_only_an_alist_needs_no_kind(read):
    assert read(alist(), None).k == 4
    assert read(alist(), "generator").k == 3
    for content in (table(), npy(MATRIX)):
        with pytest.raises(ValueError, match="kind is needed"):
            read(content, None)
    with pytest.raises(ValueError, match="'generator' or 'parity-check', not 'H'"):
        read(alist(), "H")


def test_every_shared_dialect_reads(shared):
    with open(shared / "vectors/codes/codes.csv") as file:
        listed = list(csv.DictReader(file))
    assert len(listed) == 10
    for facts in listed:
        code = mldecode.read_code(shared / "vectors/codes" / facts["file"], facts["matrix"])
        matrix = code.generator if facts["matrix"] == "generator" else code.parity_check
        found = (code.n, code.k, len(matrix), matrix.sum())
        assert found == tuple(int(facts[key]) for key in ("n", "k", "rows", "ones"))
        assert code.min_distance == int(facts["dmin"] or code.min_distance)


@given(
    rows=st.integers(1, 11), extra=st.integers(1, 9), seed=st.integers(0, 999), pad=st.booleans()
)
def test_any_alist_reads_back_even_with_empty_rows_and_columns(read, rows, extra, seed, pad):
    matrix = np.random.default_rng(seed).random((rows, rows + extra)) < 0.25
    matrix[0, 0] = True
    assert np.array_equal(read(alist(matrix, pad), None).parity_check, matrix)


def with_line(text, number, replacement):
    lines = text.splitlines()
    lines[number - 1] = replacement
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "line 1: there is no matrix"),
        (table()[:-4], "line 3: this row has 5 bits, but others have 7"),
        (with_line(table(), 2, "1 0 2 1 0 1 0"), "line 2: .* not 2"),
        (with_line(table(), 2, "1 0 0.5 1 0 1 0"), "line 2: '0.5'"),
        (with_line(table(), 1, "1 1 O 1 1 0 0"), "line 1: 'O'"),
        (with_line(table(), 1, "l 1 0 1 1 0 0"), "line 1: 'l'"),
        (with_line(table(""), 1, "11O1100"), "line 1: '11O1100'"),
        (with_line(table(), 1, "nan 1 0 1 1 0 0"), "line 1: 'nan'"),
        (with_line(table(","), 2, "#DIV/0!,0,1,1,0,1,0"), "line 2: '#DIV/0!'"),
        (with_line(table(","), 1, "#N/A,1,0,1,1,0,0"), "line 1: '#N/A'"),
        (table(entry="{:d}").replace("0", "-1"), "line 1: '-1'"),
        (str(MATRIX)[:-17], "line 2: the file ends inside brackets"),
        ("".join(alist().splitlines(True)[:8]), "line 8: the file ends here, .* column 5"),
        ("".join(alist().splitlines(True)[:13]), "line 13: the file ends here, .* row 3"),
        (with_line(alist(), 3, "2 2 2 3 1 1"), "line 3: there are 6 column weights, not 7"),
        (with_line(alist(), 5, "1 4"), "line 5: column 1 lists 4"),
        (with_line(alist(), 5, "1 1"), "line 5: .* twice"),
        (with_line(alist(), 5, "0 1"), "line 5: .* count from 1"),
        (with_line(alist(), 13, "1 3 4 7"), "line 13: row 2 disagrees"),
        (alist() + "1 2\n", "line 15: the alist should have ended"),
        (b"\x7fELF\x02\x01\x01\x00" + bytes(range(256)), "neither text nor"),
        (npy(MATRIX)[:-8], "too short"),
        (npy(MATRIX.astype(object)), "not object"),
    ],
)
def test_a_damaged_file_is_refused_with_its_line(read, content, message):
    with pytest.raises(ValueError, match=f"code: .*{message}"):
        read(content)


SAMPLES = [text.encode() for text in SPELLINGS.values()] + [npy(MATRIX.astype(np.uint8))]
INSERTS = st.binary(max_size=3) | st.text("0123456789 \n[];,.e-#'(", max_size=6).map(str.encode)
EDITS = st.lists(st.tuples(st.integers(0, 200), st.integers(0, 8), INSERTS), min_size=1, max_size=4)


@settings(max_examples=600)
@given(content=st.sampled_from(SAMPLES), edits=EDITS)
def test_any_damage_gives_a_code_or_a_clear_error(read, content, edits):
    for place, removed, inserted in edits:
        place %= len(content) + 1
        content = content[:place] + inserted + content[place + removed :]
    try:
        outcome = read(content)
    except ValueError as error:
        outcome = str(error).split("code: ", 1)[1]
    if isinstance(outcome, str):
        causes = ("line ", "it is neither", "the ", "a code is", "parity_check ")
        assert outcome.startswith(causes)
    else:
        assert not (outcome.generator @ outcome.parity_check.T % 2).any()
