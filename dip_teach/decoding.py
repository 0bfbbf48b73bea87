"""Text from bytes, in whichever encoding Excel, Notepad or Jupyter saved it."""

import codecs

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# The encodings that a file does not declare and that cannot be told apart for certain.
GUESSED = {"gb18030": "GBK", "cp1252": "Windows-1252"}


def decode(data: bytes) -> str:
    """Return the text of a file, without its byte-order mark."""
    return data.decode(encoding_of(data), errors="replace").lstrip("\ufeff")


def encoding_of(data: bytes) -> str:
    """Name the encoding of a file."""
    for mark, encoding in _BOMS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if even + odd > len(data[:2000]) // 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "gb18030" if _is_chinese(data) else "cp1252"
    return "utf-8"


def _is_chinese(data: bytes) -> bool:
    try:
        text = data.decode("gb18030")
    except UnicodeDecodeError:
        return False
    # An accent and the letter after it ("Müller") are valid GBK too, but only as a rare character.
    plain = len(text.encode("ascii", errors="ignore"))
    common = (len(text.encode("gb2312", errors="ignore")) - plain) // 2
    return 2 * common >= len(text) - plain
