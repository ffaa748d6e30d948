"""Text tables in the encodings and with the separators that people save them in."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.exchange.text import decode, parse_table, read_table
from planner.model import InputError

ROWS = [["stop", "name", "minutes"], ["007", "Église, côté", "2,5"], ["NA", "Straße", "3"]]


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_any_encoding_and_separator(encoding, separator):
    lines = (separator.join(f'"{c}"' if separator in c else c for c in row) for row in ROWS)
    table = parse_table("\r\n".join(lines).encode(encoding), "stops.csv")
    assert (table.rows, table.separator) == (ROWS, separator)
    assert bool(table.notes) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Olsøya,Hjørundhølen bru,Åsen"),
        ("cp1252", "Praça São João,Estação"),
        ("cp1250", "Dworzec Główny,Łódź Żabieniec,Plac Wolności,Świętokrzyska"),
        ("cp1251", "Центральный вокзал,Улица Ленина,Городская больница"),
        ("cp932", "東京駅前,市役所前,中央病院入口,さくら通り"),
        ("mac_roman", "Hôtel de Ville,Université,Cité des Congrès"),
        ("cp850", "Münster,Königsplatz,Universität"),
    ],
)
def test_legacy_code_pages_are_told_apart_and_named(encoding, names):
    text = decode(f"name\n{names}\n".encode(encoding), "stops.txt")
    assert text.text == f"name\n{names}\n"
    assert "not UTF-8" in text.notes[0].message


def test_a_known_language_settles_the_code_page():
    assert decode("Žirmūnai".encode("cp1257"), "stops.txt", "lt").text == "Žirmūnai"


def test_lines_pasted_from_two_encodings():
    assert decode("Åsen\n".encode() + "Olsøya\n".encode("cp1252"), "f").text == "Åsen\nOlsøya\n"


def test_rows_know_their_lines():
    table = parse_table(b'sep=;\nTitle, with a comma\n\na;"two\nlines"\nb;c\n\n', "f")
    assert table.rows == [[], ["Title, with a comma"], [], ["a", "two\nlines"], ["b", "c"]]
    assert table.lines == [1, 2, 3, 4, 6]


def test_refusals_name_their_cause(tmp_path):
    with pytest.raises(InputError, match=r"f!line 2: A quotation mark"):
        parse_table(b'a,b\n1,"open\n2,3\n', "f")
    with pytest.raises(InputError, match="not a text file"):
        parse_table(b"PK\x03\x04\x00\x00\x00\x00\x08\x00rest", "f")
    with pytest.raises(InputError, match="cannot be read"):
        read_table(tmp_path / "missing.csv")


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.binary(max_size=40) | st.text(',;"\r\n\t aé1', max_size=40).map(str.encode))
def test_any_bytes_give_a_table_or_our_error(data):
    with contextlib.suppress(InputError):
        table = parse_table(data, "f")
        assert len(table.rows) == len(table.lines)
