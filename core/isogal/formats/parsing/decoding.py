"""Text in any encoding, brought to UTF-8."""

import codecs

import numpy as np

from isogal.data.errors import InputError, warn
from isogal.formats.parsing.pieces import PIECE_BYTES, line_pieces

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def guess_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:2048]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        if not content.isascii():
            codecs.getincrementaldecoder("utf-8")().decode(content)
    except UnicodeDecodeError:
        return _code_page(content[: 2**20])
    return "utf-8"


def _code_page(content: bytes) -> str:
    # Western text has lone accents; Cyrillic and Arabic have whole words above ASCII, and
    # Cyrillic keeps its small letters in the top 32 codes.
    codes = np.frombuffer(content, np.uint8)
    high = np.pad(codes >= 0x80, 2)
    starts_word = high[:-2] & high[1:-1] & high[2:]
    words = codes[starts_word[:-2] | starts_word[1:-1] | starts_word[2:]]
    if 2 * words.size <= np.count_nonzero(high):
        return "cp1252"
    return "cp1251" if np.count_nonzero(words >= 0xE0) > 0.65 * words.size else "cp1256"


def to_utf8(
    content: bytes, encoding: str | None = None, words_matter: bool = False, whole: bool = True
) -> bytes:
    """UTF-8 with no byte-order mark, and lines that end in a line feed."""
    chosen = encoding or guess_encoding(content)
    is_guess = encoding is None and chosen.startswith("cp")
    if is_guess and words_matter:
        warn(
            f"The text is not Unicode, and was read as {chosen}. If names or units look wrong, "
            "give the encoding."
        )
    if chosen != "utf-8" or not content.isascii():
        try:
            b"a".decode(chosen, "ignore")  # Refuses the codecs that are not for text.
            decoder = codecs.getincrementaldecoder(chosen)("replace" if is_guess else "strict")
            pieces = [
                decoder.decode(content[start : start + PIECE_BYTES]).replace("\ufeff", "").encode()
                for start in range(0, len(content), PIECE_BYTES)
            ]
            content = b"".join([*pieces, decoder.decode(b"", whole).encode()])
        except LookupError:
            raise InputError(
                f"{chosen!r} is not a known encoding. Use one such as utf-8, cp1252 or cp1256."
            ) from None
        except UnicodeError:
            raise InputError(
                f"The text is not valid {chosen}. Give its encoding, or save it as UTF-8."
            ) from None
    if b"\r" in content:
        content = b"".join([_with_line_feeds(piece) for piece in line_pieces(content)])
    return content.rstrip(b"\0\x1a")


def _with_line_feeds(text: bytes) -> bytes:
    plain = text.replace(b"\r\n", b"\n")
    return plain.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in plain else plain
