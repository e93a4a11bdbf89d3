"""A table reads the same however it was saved, or the error says why not."""

import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import bwo_teach as bt
from bwo_teach.tables import read_table


def read(tmp_path, content, **options):
    path = tmp_path / "table.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(path, ["t", "y"], **options).to_numpy().tolist()


@pytest.mark.parametrize(
    "content",
    [
        "t,y\n1,2.5\n2,-1200.25",
        "\ufefft;y\r\n1;2,5\r\n2;-1200,25\r\n",
        "Growth, trial 3;\n;\nT; Y \n1;2,5\n;\n\n2;-1.200,25\n;\n",
        't,note,y\n1,"a, b","2,5"\n2,,"-1200,25"\n',
        "y\tt\r2.5\t1\r\u22121200.25\t2\r",
        "Data:   t     y\n  1.0E0   2.5E0\n  2   -1200.25\n",
        "Été\nt;y\n1;2,5\n2;-1200,25\n",
        "t\ty\n1\t2.5\n2\t-1,200.25\n",
    ],
)
def test_the_same_numbers(tmp_path, content):
    assert read(tmp_path, content) == [[1, 2.5], [2, -1200.25]]


@pytest.mark.parametrize(
    "content, message",
    [
        ("t,y\n1,2,5\n", "line 2: 3 cells.*semicolons"),
        ("t;y\n1;2\n2;\n", "line 3: the column 'y' is empty"),
        ("t;y\n1;2\nsix;2\n3;4", "line 3.*'six'"),
        ("t;y\n1O;2O\n3;4", "line 2.*'1O'"),
        ("t;y\n1;2\nNA;NA\n3;4", "line 3.*'NA'"),
        ('t\ty\tsite\n1\t2\t"\n2\t3\t"\n3\t4\tb\n', "line 2: a quotation mark"),
        ('site\tt\ty\na\t1\t2\n"\t2\t3\n"\t3\t4\n', "line 3: a quotation mark"),
        ("site,t,y\nA,1,2\nB,3,", "line 3: the column 'y' is empty"),
        ('t,y,note\n1,2,"about\n2,3,ok\n3,4,5"\n', "line 2: a quotation mark"),
        ('t,note,y\n1,"about,2\n2,ok,3\n', "line 2: the column 'y' is empty"),
        ("t,y,note\n1,950,\n2,1,234,\n", "line 3: 4 cells"),
        ("t,y,note\n1,950\n2,1,234\n", "line 2: 2 cells"),
        ("t,y,note\n1,2,\n2,1,5,\n", "line 3: 4 cells"),
        ("t\ty\n1\t950\n2\t1.234\n", "line 3.*decimal="),
        ("t;y\n1;950\n2;1,234\n", "line 3.*decimal="),
        ("t;y\n01.2020;2\n", "line 2.*'01.2020'"),
        ("t,y\n1,15\n2,25\n4,n/a\n", "line 4.*'n/a'"),
        ("site,t,y\nA,1,15\nB,5,25\nC,NA,70\n", "line 4.*'NA'"),
        ("t,y\n<0.1,15\n2,25\n", "line 2.*'<0.1'"),
        ("t,y\n1,2\n#DIV/0!,4\n5,6\n", "line 3.*'#DIV/0!'"),
        ("t;y\n1;2\n3;4\n#WERT!;7\n", "line 4.*'#WERT!'"),
        ("t,y\n#N/A,#N/A\n1,2\n", "line 2.*'#N/A'"),
        ("t;y\n1;nan\n", "line 2.*'nan'"),
        ("t;y\n1;1.200\n", "decimal=','"),
        ("t;yy\n1;2\n", "nearest names.*yy"),
        ("t,y a\n1,2\n", "nearest names.*y a"),
        ("t;y;y\n1;2;3\n", "two columns have one name"),
        ("t;y\n", "no rows"),
        ("", "no header row"),
        (b"PK\x03\x04\x14\0\0\0\x08", "no header row"),
    ],
)
def test_the_cause_is_named(tmp_path, content, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, content)


def test_decimal_settles_a_doubt(tmp_path):
    assert read(tmp_path, "t;y\n1;1.200\n", decimal=",") == [[1, 1200]]
    assert read(tmp_path, "t;y\n1;1.200\n", decimal=".") == [[1, 1.2]]


def test_a_lone_column_says_nothing_about_its_decimal_mark(tmp_path):
    (path := tmp_path / "y.csv").write_bytes(b'y\n950\n"1,234"\n')
    with pytest.raises(ValueError, match="line 3.*decimal="):
        read_table(path, ["y"])
    assert read_table(path, ["y"], decimal=".")["y"].tolist() == [950, 1234]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "content",
    [
        't,y,note\n1,2,"approx\n3,4,ok\n',
        't,y,note\n1,2,"two\nlines"\n3,4,ok\n',
        "t,y\n1,2,\n3,4,\n",
        "who,t,y\nMax,1,2\nAda,3,4\n",
        "t,y,note\n1,2,average quality\n3,4,\n",
        "state,t,y\nSD,1,2\nTotal Recall,3,4\n",
        "channel,t,y\nRadio,1,2\nSocial media,3,4\n",
        'site\tt\ty\na\t1\t2\n""""\t3\t4\n',
    ],
)
def test_no_row_of_data_is_lost(tmp_path, content):
    assert read(tmp_path, content) == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    "content, lines",
    [
        ("t,y\n(s),1/h\n1,2\n3,4\n", [2]),
        ("t,y\n1,2\n3,4\n\nSource: our lab\n2021-03-04\n", [5, 6]),
        ("t y\n1 2\n3 4\nMeasured in 2020 by us\n", [4]),
        ("t,y\n1,2\n3,4\nNA,NA\n", [4]),
        ("site,t,y\nA,1,2\nB,3,4\nDoha,n/a\n", [4]),
    ],
)
def test_a_row_with_no_numbers_is_left_out_only_on_request(tmp_path, content, lines):
    with pytest.raises(ValueError, match=rf"line {lines[0]}: .*skip_lines=\[{lines[0]}\]"):
        read(tmp_path, content)
    assert read(tmp_path, content, skip_lines=lines) == [[1, 2], [3, 4]]


@pytest.mark.parametrize("top", ["# note\n" * 250, "Plot of y against t\n"])
@pytest.mark.parametrize("separator", ", ")
def test_titles_and_comments(tmp_path, top, separator):
    content = top + "t,y\n1,2\n".replace(",", separator) + "# paused\n"
    assert read(tmp_path, content) == [[1, 2]]


DATA = [[1, 2], [3, 7], [20, 50], [6, 1]]
ROWS = "1,2,a\n3,7,b\n20,50,c\n6,1,d"


@pytest.mark.parametrize(
    "rows, line",
    [
        (f"{ROWS}\n30,60,Yhteensä", 6),
        (f"{ROWS}\n30,60,", 6),
        (f"{ROWS}\n7.5,15,x", 6),  # a mean
        (f"{ROWS}\n30,15,x", 6),  # a sum and a mean
        (f"{ROWS}\n29,55,Total", 6),  # out of date
        (f"30,60,all\n{ROWS}", 2),
        ("1,2,a\n3,7,b\n4,9,both\n20,50,c\n6,1,d\n26,51,both\n30,60,all", 4),
    ],
)
def test_a_row_that_may_be_a_total_is_for_the_user_to_settle(tmp_path, rows, line):
    content = f"t,y,site\n{rows}"
    with pytest.raises(ValueError, match=f"line {line} .*keep_totals=False.*keep_totals=True"):
        read(tmp_path, content)
    assert read(tmp_path, content, keep_totals=False) == DATA
    assert len(read(tmp_path, content, keep_totals=True)) == len(rows.splitlines())


def test_a_total_that_lacks_a_number_and_statistics_below_a_total(tmp_path):
    assert read(tmp_path, "t,y\n1,2\n3,4\nΣ,6\n", keep_totals=False) == [[1, 2], [3, 4]]
    content = f"t,y,site\n{ROWS}\n30,60,Summe\n20,50,Max"
    with pytest.raises(ValueError, match="line 7: this row follows the last total"):
        read(tmp_path, content, keep_totals=False)
    assert read(tmp_path, content, keep_totals=False, skip_lines=[7]) == DATA


@pytest.mark.parametrize("seed", range(20))
def test_a_total_of_cells_that_the_sheet_has_rounded(tmp_path, seed):
    rows = np.random.default_rng(seed).uniform(0, 100, (8, 2))
    lines = ["site,t,y", *(f"a,{t:.1f},{y:.2f}" for t, y in [*rows, rows.sum(axis=0)])]
    with pytest.raises(ValueError, match="line 10 "):
        read(tmp_path, "\n".join(lines))
    assert len(read(tmp_path, "\n".join(lines[:-1]))) == 8


@pytest.mark.parametrize("name", ["towns.csv", "towns.xlsx"])
def test_named_places_that_look_like_a_total(tmp_path, name):
    names = pd.Index(["Łódź", "New York, NY", "007", "NA"], name="Town")
    towns = pd.DataFrame({"x": [0.0, 12, 0, 12], "y": [0.0, 0, 31, 31]}, names)
    (towns.to_csv if name.endswith("csv") else towns.to_excel)(path := tmp_path / name)
    with pytest.raises(ValueError, match="line 5 .*keep_totals=True"):
        bt.read_table(path, ["x", "y"], index="Town")
    assert_frame_equal(bt.read_table(path, ["x", "y"], index="Town", keep_totals=True), towns)


@pytest.mark.parametrize("encoding", ["cp1250", "utf-16"])
def test_another_encoding_is_asked_for(tmp_path, encoding):
    (path := tmp_path / "a.csv").write_bytes("Town,y\nŁódź,1\n".encode(encoding))
    with pytest.raises(ValueError, match="pass encoding="):
        read_table(path, ["y"], index="Town")
    assert read_table(path, ["y"], index="Town", encoding=encoding).index.tolist() == ["Łódź"]


def test_faults_in_the_column_of_names(tmp_path):
    with pytest.raises(ValueError, match="line 3: the column 'Town' is empty"):
        read(tmp_path, "Town,t,y\nA,1,2\n,5,3\n", index="Town")
    with pytest.raises(ValueError, match="nearest names.*Towns"):
        read(tmp_path, "Towns,t,y\nA,1,2\n", index="Town")


@pytest.mark.parametrize("name", ["big.csv", "big.xlsx"])
def test_a_file_past_the_limit_is_refused(tmp_path, name):
    content = b"t,y\n" + b"1,2\n" * 5_000_000
    (path := tmp_path / name).write_bytes(content)
    if name.endswith(".xlsx"):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("xl/worksheets/sheet1.xml", content)
    with pytest.raises(ValueError, match="the limit is 20 MB"):
        read_table(path, ["t", "y"])


SAVED = Path(__file__).parent / "data" / "tables"  # one sheet, as LibreOffice 7.4 saved it


@pytest.mark.parametrize(
    "name, options",
    [
        ("libreoffice_en-US.csv", {}),
        ("libreoffice_de-DE.csv", {}),
        ("libreoffice_pl-PL.csv", {"encoding": "cp1250"}),
        ("libreoffice.xlsx", {}),
    ],
)
def test_files_saved_by_libreoffice(name, options):
    options = options | {"skip_lines": [4, 10], "keep_totals": False}
    table = read_table(SAVED / name, ["Czas", "Stężenie"], **options)
    assert table.to_numpy().tolist() == [[1, 950], [2, 1234.5], [3.5, 0.25]]


def test_a_workbooks_sheets_dates_and_exact_numbers(tmp_path):
    sheets = {"a": [1.234, 950], "b": ["1,5", 2], "c": [pd.Timestamp("2020-01-02"), 3]}
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        for name, values in sheets.items():
            pd.DataFrame({"y": values}).to_excel(book, sheet_name=name, startrow=2)
    with pytest.raises(ValueError, match="sheet="):
        read_table(path, ["y"])
    assert read_table(path, ["y"], sheet="a")["y"].tolist() == [1.234, 950]
    assert read_table(path, ["y"], sheet="b")["y"].tolist() == [1.5, 2]
    with pytest.raises(ValueError, match="line 4.*2020-01-02"):
        read_table(path, ["y"], sheet="c")
