"""The names of the files in a zip, whichever program made it."""

import re
import struct
import unicodedata
import zlib
from zipfile import ZipInfo

_UTF8_FLAG = 0x800
_UNICODE_PATH_FIELD = 0x7075


def member_name(info: ZipInfo) -> str:
    """Return a member's path as its owner saw it, with forward slashes.

    Python reads every name that is not flagged as UTF-8 in the old DOS code page. But macOS writes
    UTF-8 without the flag, and Chinese Windows writes GBK.
    """
    name = info.orig_filename
    if not info.flag_bits & _UTF8_FLAG:
        try:
            raw = name.encode("cp437")
        except UnicodeEncodeError:
            pass  # not read from a file, so never garbled
        else:
            name = _unicode_path(info.extra, raw) or _guess(raw)
    return unicodedata.normalize("NFC", name.partition("\0")[0]).replace("\\", "/")


def _unicode_path(extra: bytes, raw: bytes) -> str | None:
    """WinRAR and 7-Zip repeat the name as UTF-8 in an extra field."""
    while len(extra) >= 4:
        kind, size = struct.unpack_from("<HH", extra)
        body, extra = extra[4 : 4 + size], extra[4 + size :]
        if kind == _UNICODE_PATH_FIELD and body[:5] == struct.pack("<BI", 1, zlib.crc32(raw)):
            return _decoded(body[5:], "utf-8")
    return None


def _guess(raw: bytes) -> str:
    dos = raw.decode("cp437")
    if (utf8 := _decoded(raw, "utf-8")) is None:
        return dos if _reads_as_words(dos) else _decoded(raw, "gb18030") or dos
    # Some short GBK names are also valid UTF-8, for a jumble of alphabets: 郑伟 is one.
    if max(utf8, default="") < "\u0800" and not _reads_as_words(utf8):
        return _decoded(raw, "gb2312") or utf8
    return utf8


def _reads_as_words(text: str) -> bool:
    """Whether everything beyond ASCII is a letter, in a word that keeps to one alphabet."""
    for word in re.findall(r"[A-Za-z\x80-\U0010ffff]+", unicodedata.normalize("NFC", text)):
        if word.isascii():
            continue
        alphabets = {unicodedata.name(letter, "?").split()[0] for letter in word}
        spelt = re.search("[A-Za-z]", word) if alphabets == {"LATIN"} else len(word) > 2
        if not (word.isalpha() and len(alphabets) == 1 and spelt):
            return False
    return True


def _decoded(raw: bytes, encoding: str) -> str | None:
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError:
        return None
