# SPDX-License-Identifier: GPL-3.0-or-later

import numpy as np
import pytest

from support.containers import read

pytestmark = pytest.mark.filterwarnings("error")
VALUES = [0.5, -1.25, 0, 2, -0.75, 1.5]


@pytest.fixture
def values_of(tmp_path):
    def parse(text, *flags):
        (tmp_path / "soft").write_bytes(text.encode() if isinstance(text, str) else text)
        return read(tmp_path / "soft", *flags)[0].tolist()

    return parse


@pytest.mark.parametrize(
    "text",
    [
        "0.5 -1.25 0 2 -0.75 1.5",
        "0,5\r-1,25\r0\r2\r-0,75\r1,5\r",
        "0,5, -1,25, 0, 2, -0,75, 1,5",
        '"0,5","-1,25",0,2,"-0,75","1,5"',
        "Pass 12, 2024-01-02\nrate = 9600\n\nllr\n+.5\n\u22121.25\n0\n\n2 # strong\n-75e-2\n1.5\n",
        "sep=;\nI;Q;\n0,5;-1,25;\n0;2;\n-0,75;1,5;\n;;\n",
        "array([ 0.5 , -1.25,  0.  ,  2.  ,\n       -0.75,  1.5 ], dtype=float32)",
        f"[{', '.join(f'np.float32({value})' for value in VALUES)}]",
        "x = [0.5; -1.25; 0; 2; -0.75; 1.5];",
        '{"soft": [0.5, -1.25, 0, 2, -0.75, 1.5]}',
        "# name: x\n# type: matrix\n# rows: 1\n 0.5 -1.25 0 2 -0.75 1.5\n\n",
        "Güte\n0.5\n-1.25\n0\n2\n-0.75\n1.5\n".encode("cp1252"),
        "0.5\n-1.25\n0\n2\n-0.75\n1.5\n".encode("utf-16-be"),
    ],
)
def test_each_notation_gives_the_same_values(text, values_of):
    assert values_of(text) == VALUES


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time,I,Q", "{at},{i},{q}"),
        ("Q,I,time", "{q},{i},{at}.5"),
        ("when;re;im;remark", "2024-01-02 10:00:{at};{i};{q};fine, I think"),
    ],
)
def test_times_and_remarks_are_left_out_of_a_table(header, row, values_of):
    pairs = np.reshape(VALUES * 5, (-1, 2))
    rows = [row.format(at=at, i=i, q=q) for at, (i, q) in enumerate(pairs)]
    assert values_of("\n".join([header, *rows])) == VALUES * 5


def test_a_first_value_is_not_dropped_in_silence(values_of):
    assert np.isnan(values_of("NaN" + ",-1.5" * 20)[0])
    for text in ("llr\nabout 0.5\n-1\n1\n", ",-1,1,-1"):
        with pytest.warns(UserWarning, match="is skipped"):
            values_of(text)


def test_nan_and_infinity_keep_their_meaning(values_of):
    found = values_of("NaN\n-Inf\n1.5\n-2\ninf\n")
    assert np.array_equal(found, [np.nan, -np.inf, 1.5, -2, np.inf], equal_nan=True)


def test_the_zero_that_pandas_calls_a_column_is_no_soft_bit(values_of):
    with pytest.warns(UserWarning, match="line 1 is taken for a header"):
        assert values_of("0\n" + "0.5\n-1.0\n" * 10) == [0.5, -1] * 10


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("llr\n" + "0.5\n-1\n" * 20000 + "oops\n", "line 40002 of the text has 'oops'"),
        ("O.5\n-1\n1\n-1\n", "line 1 of the text has 'O.5'"),
        ("0.5\n-1\n#N/A\n-1\n", "line 3 of the text has '#N/A'"),
        ("0.5\n-1\n1,234.5\n-1\n2\n", "line 3 of the text does not have 1 number"),
        ("0.5,1\n-1,\n1,2\n-1,1\n1,1\n", "line 2 of the text does not have 2 number"),
        ("llr\nn/a\n-1\n1\n", "line 2 of the text has 'n/a'"),
        ('llr\n""\n-1\n1\n', "line 2 of the text has an empty cell"),
        ("0.5\n(1.5)\n1\n", "write a negative number with -"),
        ("\n".join(map(str, range(20))), "keep rising"),
        ("0.5,-1,,2", "empty cell"),
        ("[0.5 -1 1 -1 1 ... 1 -1 1 1 -1]", "'...'"),
        ("0101" * 30000 + "2", "'2' in its string of bits"),
        ("# name: x\n1 -1\n# name: y\n1 -1\n", "several variables"),
        ("Hello from orbit, again\n", "--format packed"),
    ],
    ids=lambda each: each[:20],
)
def test_a_slip_is_refused_with_its_line(text, cause, values_of):
    with pytest.raises(ValueError, match=cause):
        values_of(text)
