import pytest

from pedgui.base.errors import InputError
from pedgui.base.text import decode, parse_json, read_bytes


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]
)
def test_unicode_is_read_with_or_without_a_mark(encoding):
    text = '{"name": "出口 Выход 🚪"}'
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize("name", ["Größe 10 × 10 m²", "Entrée à côté", "Saída – Estação", "Kø"])
def test_western_european_text_is_read_as_windows_1252(name):
    assert decode(name.encode("cp1252")) == name


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Выход", "cp1251"),
        ("Зал Б", "cp1251"),
        ("Έξοδος", "cp1253"),
        ("Wyjście główne", "cp1250"),
        ("Çıkış", "cp1254"),
        ("出口", "gbk"),
        ("出口", "shift_jis"),
        ("Tür", "cp850"),
    ],
)
def test_other_code_pages_are_refused_rather_than_misread(name, encoding):
    with pytest.raises(InputError, match=r"Line 2 is not UTF-8.*Save the file as UTF-8"):
        decode(f'{{\n"name": "{name}"}}'.encode(encoding))


@pytest.mark.parametrize("content", ["ab".encode("utf-16")[:-1], b"PK\x03\x04\0\0\xff\x01"])
def test_cut_or_binary_content_is_refused(content):
    with pytest.raises(InputError, match=r"not (a )?text"):
        decode(content)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"a": [1, 2', "ends too early"),
        ('{"a": 1,\n}', "remove the comma"),
        ('{// hall\n"a": 1}', "no comments"),
        ("{“a”: 1}", "straight double quotes"),
        ('"\\ud800"', "half of a character"),
        pytest.param("[" * 40 + "]" * 40, "nested", id="deep"),
        pytest.param("[" * 100_000, "nested", id="endless"),
        pytest.param("[" + "0," * 10_000_000, "limit of 10,000,000 values", id="long"),
        pytest.param("9" * 5000, "thousands of digits", id="digits"),
    ],
)
def test_broken_json_gets_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse_json(text)


def test_a_file_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("pedgui.base.text.MAX_FILE_BYTES", 10**6)
    (tmp_path / "big").write_bytes(bytes(10**6 + 1))
    with pytest.raises(InputError, match="limit of 1 MB"):
        read_bytes(tmp_path / "big")
