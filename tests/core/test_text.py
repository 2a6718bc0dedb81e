import pytest

from talusnet.core import InputError, _text
from talusnet.core._text import decode_text

TEXT = 'title = "Forêt, Höhe 35°"\nmass = 476\n'


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252", "cp850"])
def test_encodings_and_line_ends_give_the_same_text(codec, end, monkeypatch):
    monkeypatch.setattr(_text, "_STEP", 13)  # so that pieces end inside characters and line ends
    assert decode_text(TEXT.replace("\n", end).encode(codec)) == TEXT


def test_a_code_page_that_is_not_western_is_detected():
    text = 'title = "Защита лесной дороги от камнепадов на склоне"\n'
    assert decode_text(text.encode("cp1251")) == text


def test_a_stray_byte_does_not_spoil_utf8():
    assert decode_text(TEXT.encode() + b"# caf\xe9") == TEXT + "# café"


@pytest.mark.parametrize(("data", "encoding"), [(bytes(range(256)), None), (b"a", "klingon"), (b"a", "base64")])
def test_what_is_not_text_is_an_input_error(data, encoding):
    with pytest.raises(InputError, match="study.toml"):
        decode_text(data, path="study.toml", encoding=encoding)
