import gzip
import random
import subprocess
import sys

import pytest

from bronfeld_cli import read_plan
from bronfeld_cli.model.names import guard
from bronfeld_cli.reading.formats import decoding, delimited
from tests.reading.plans import GRID, RATES, SAMPLES, SHOP, contents, folder, write


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *(
            (encoding, "Fräse Пресс 旋盤")
            for encoding in ["utf-8", "utf-8-sig", "utf-16", "utf-32"]
        ),
        ("utf-16-le", "Пресс"),
        ("utf-16-be", "Пресс"),
        ("cp1251", "Пресс №2 «Ёж»"),
        ("cp1251", "М1"),
        ("cp1251", "16К20Ф3"),
        ("cp1252", "Fräse – groß"),
        ("cp1252", "Tour à métaux"),
        ("cp1252", "Drill Ø 12"),
    ],
)
def test_names_survive_their_encoding(encoding, name):
    plan = read_plan(write(GRID.replace("Press", name).encode(encoding)))
    assert plan.machines == ("Lathe", name)
    assert any(encoding in notice for notice in plan.notices) == encoding.startswith("cp")


@pytest.mark.parametrize(
    ("encoding", "name"), [("gbk", "数控车床"), ("cp932", "旋盤プレス"), ("cp866", "Токарный")]
)
def test_another_code_page_needs_its_name(encoding, name, refusal):
    path = write(GRID.replace("Press", name).encode(encoding))
    assert "line 3" in refusal(path) and "--encoding" in refusal(path)
    assert read_plan(path, encoding=encoding).machines[1] == name


def test_a_stray_byte_in_utf8_names_its_line(refusal):
    path = write(GRID.replace("Lathe", "Станок").encode().replace(b"Press", b"Pr\xe9ss"))
    assert "line 3: the text mixes UTF-8" in refusal(path)


@pytest.mark.parametrize(
    ("option", "value"),
    [("encoding", "klingon"), ("encoding", "hex"), ("decimal", ";"), ("rates_are", "fast")],
)
def test_a_bad_option_is_named(option, value, refusal):
    assert f"--{option.replace('_', '-')}" in refusal(write(GRID), **{option: value})


@pytest.mark.parametrize(
    "text",
    [
        *(GRID.replace("\n", end) for end in ["\r\n", "\r", "\r\r\n", "\n\n", ",\n", "\n  \n"]),
        *(
            GRID.replace(",", separator)
            for separator in [";", "\t", "|", ", ", " ; ", ",\t", "       ,"]
        ),
        GRID.rstrip(),
        GRID + "\x1a",
        GRID + ",,,\n,,,\n",
        "sep=~\n" + GRID.replace(",", "~"),
        '\ufeff"sep=;"\r\n' + GRID.replace(",", ";"),
        "Plan, March, draft\n"
        + GRID.replace(",", ";").replace("time", "time, h").replace("0;", "0,0;"),
        GRID.replace("Lathe,30", '"Lathe","30"'),
        GRID.replace("Lathe,30", '"Lathe" , "30"'),
        GRID.replace("Lathe", "Lathe\0\0"),
        GRID.replace("1,2,", "1,2"),
        GRID.replace("60,8", "60,8,,checked; ok"),
        f"```csv\n{GRID}```\n",
    ],
)
def test_separators_line_ends_and_quotes(text):
    assert contents(read_plan(write(text))) == SHOP


@pytest.mark.parametrize(
    ("field", "name"),
    [
        ('"Press, 5 t"', "Press, 5 t"),
        ('"Press ""B"""', 'Press "B"'),
        ('Press 5" wide', 'Press 5" wide'),
        ('"Big\r\npress"', "Big\npress"),
        ("Fra\u0308se", "Fräse"),
        *((guard(name), name) for name in ["=1+1", "@A1", "'-x"]),
    ],
)
def test_a_name_is_kept_as_typed(field, name):
    assert read_plan(write(GRID.replace("Press", field))).machines[1] == name


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (GRID.replace("30", "30,5"), "line 2: there are 5 fields but the header has 4"),
        (GRID.replace("1,2,", "1,5,2,"), "line 4: there are 5 fields but the header has 4"),
        (GRID.replace("time", "time,note").replace("30,60,8", "30,5,60,8,ok"), "line 2"),
        (GRID.replace("Press", "Press, big"), "line 3"),
        (GRID.replace("Press,,", "Press,"), "cell D3: 'Press' has no time"),
        (GRID.replace("Press", '"Press'), 'line 3: a quote (") is never closed'),
        (GRID.replace("Press", '"Press').replace("Lathe", '"Lathe'), "line 2: a quote"),
    ],
)
def test_fields_that_have_slid_are_refused(text, expected, refusal):
    assert expected in refusal(write(text))


@pytest.mark.parametrize(
    "tables",
    [
        {"rates": RATES.replace("0\n", "0,5\n")},
        {"rates": "machine,product,rate,note\nLathe,Bolt,30,5,new\nLathe,Nut,60,\n"},
        {"time": "machine,time\nLathe,7,5\nPress,6\n"},
        {"time": "Lathe,7,5\nPress,6\n"},
    ],
)
def test_an_unquoted_decimal_comma_in_a_list_is_refused(tables, refusal):
    assert "write decimals with a point" in refusal(folder(**tables))


@pytest.mark.parametrize("block", [1, 7, 64])
def test_fields_and_letters_may_span_blocks(block, monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK", block)
    monkeypatch.setattr(decoding, "_BLOCK", block)
    names = [f'Пресс "{k}",\nцех' for k in range(60)]
    rows = "".join('"{}", {} \n'.format(name.replace('"', '""'), 5) for name in names)
    plan = read_plan(write(f'"machine",Nut\n{rows}plan,1\n'))
    assert (plan.machines, plan.rate.tolist()) == (tuple(names), [5] * 60)


def test_a_short_line_is_told():
    plan = read_plan(write("machine,time,Bolt,Nut\nplan,,1,2\nLathe,8,30,60\nPress,6,9"))
    assert plan.notices == ("plan.csv: missing fields were taken as blank at the end of line 4",)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", "the file is empty"),
        (b"\r\n \n", "the file is empty"),
        (b"\xef\xbb\xbf", "there is no table of rates"),
        (b",,\n,,\n", "there is no table of rates"),
        (random.Random(0).randbytes(3000), "neither text nor a workbook"),
        (bytes(3000), "neither text nor a workbook"),
        (gzip.compress(GRID.encode()), "neither text nor a workbook"),
        (b"<html><table></table></html>", "a web page or XML"),
    ],
    ids=range(8),
)
def test_a_file_with_no_plan_gets_a_plain_message(content, expected, refusal):
    assert expected in refusal(write(content))


def test_small_files_are_read_without_heavy_libraries():
    code = (
        "import sys, bronfeld_cli; [bronfeld_cli.read_plan(path) for path in sys.argv[1:]];"
        "print({'pandas', 'openpyxl', 'numba', 'xlrd', 'numpy.ma'} & sys.modules.keys())"
    )
    command = [sys.executable, "-c", code, SAMPLES / "plan.xlsx", SAMPLES / "folder"]
    assert subprocess.check_output(command, text=True, cwd=SAMPLES.parent) == "set()\n"


@pytest.mark.parametrize("sign", "|;")
def test_another_separator_may_stand_inside_the_cells_of_a_comma_file(sign):
    days = sign.join("01234")
    rows = f"Lathe,Bolt,30,8,1,{days}\nPress,Nut,90,6,2,{days}\n"
    plan = read_plan(write(f"machine,product,rate,time,assortment,remarks\n{rows}"))
    assert (plan.machines, plan.time.tolist()) == (("Lathe", "Press"), [8, 6])
