"""Bytes to text: what the file marks, then UTF-8, then the likeliest legacy code page."""

import codecs
import re
import unicodedata
import warnings

from tourwright.model.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]+)""")
WESTERN_PAGES = ("cp1252", "mac-roman", "cp850")
PAGES = {"cp1250": "polish", "cp1254": "turkish", "cp932": "japanese", "euc_jp": "japanese"}
PAGES |= dict.fromkeys(("cp1251", "koi8-r", "cp866"), "russian") | dict.fromkeys(
    ("gb18030", "cp950"), "chinese"
)
TWO_BYTE_PAGES = ("gb18030", "cp932", "euc_jp", "cp950", "cp949")
WESTERN_LOWER = "áàâãäåæçéèêëíìîïñóôõöøœòúùûüß"
WESTERN_SIGNS = "°ºª€£–—“”«»·½²³©®™…´’\N{NO-BREAK SPACE}"
STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
SAMPLE_LINES = 2000


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    encoding = encoding or _marked(data)
    if encoding is not None:
        text = _strictly(data, name, encoding)
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            _refuse_binary(data[:4096].rstrip(b"\0").decode("latin-1"), name)
            text = _legacy(data.removeprefix(codecs.BOM_UTF8), name)
    # Old programs end a file with Ctrl-Z or pad it with zeros, and joining files leaves marks inside.
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    _refuse_binary(text, name)
    # A Mac may save "é" as "e" and an accent.
    return unicodedata.normalize("NFC", text)


def _marked(data: bytes) -> str | None:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each digit and separator.
    head = data[:4096].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) <= len(head) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _strictly(data: bytes, name: str, encoding: str) -> str:
    try:
        text = data.decode(encoding)
        text.encode()  # Some codecs let half of a surrogate pair through.
    except LookupError:
        raise InputError(f"{encoding!r} is not a known encoding; try utf-8 or cp1252", file=name) from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = f"this is not {encoding} text ({error.reason}); --encoding names another encoding"
        raise InputError(cause, file=name, line=line) from None
    except ValueError as error:
        raise InputError(f"this is not {encoding} text: {error}", file=name) from None
    return text


def _refuse_binary(text: str, name: str) -> None:
    if "\0" in text:
        cause = "holds zero bytes, so it is not text; if it is, name its encoding with --encoding"
        raise InputError(cause, file=name, line=text.count("\n", 0, text.index("\0")) + 1)


def _legacy(data: bytes, name: str) -> str:
    declared = DECLARATION.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return _strictly(data, name, declared[1].decode())
    first = re.search(rb"[\x80-\xff]", data)
    assert first is not None
    start = max(0, first.start() - 200)
    lines = [line for line in data[start : start + (1 << 22)].splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:SAMPLE_LINES])[: 1 << 17]
    if _mostly_utf8(sample):
        encoding = "UTF-8 with some cp1252"
        text = data.decode(errors="surrogateescape").translate(STRAY_BYTES)
    else:
        encoding = _by_known_words(data[:4096]) or _likeliest(sample)
        text = data.decode(encoding, "replace")
    odd = re.search(r"[^\x00-\x7f]", text)
    word = text[max(0, odd.start() - 8) : odd.end() + 8] if odd else ""
    message = f"this is not UTF-8, so it was read as {encoding}; if {word!r} looks wrong, use --encoding"
    warnings.warn(f"{name}: {message}", stacklevel=2)
    return text


def _mostly_utf8(sample: bytes) -> bool:
    """Whether a legacy program only added to a UTF-8 file. Other scripts form some valid pairs by chance."""
    letters = [letter for letter in sample.decode(errors="replace") if not letter.isascii()]
    valid = [letter for letter in letters if letter != "\N{REPLACEMENT CHARACTER}"]
    western = sum(letter.lower() in WESTERN_LOWER for letter in valid)
    return western > len(valid) / 2 or len(valid) > 0.75 * len(letters)


def _by_known_words(head: bytes) -> str | None:
    """The page under which the first lines hold columns' titles in a language that it serves."""
    from tourwright.model.words import LANGUAGES, column_key, has_word

    def known(page: str) -> int:
        cells = re.split(r"[\n\r\t,;|]", head.decode(page, "replace"))[:200]
        keys = {
            column_key(cell)
            for cell in cells
            if not cell.isascii() and "\N{REPLACEMENT CHARACTER}" not in cell
        }
        words = {
            word
            for kinds in LANGUAGES[PAGES[page]].values()
            for word in kinds
            if len(word) > 2 - (word >= "\u3000")
        }
        western = {
            column_key(cell) for cell in re.split(r"[\n\r\t,;|]", head.decode("cp1252", "replace"))[:200]
        }
        return sum(has_word(key, word) for key in keys - western for word in words)

    return best if known(best := max(PAGES, key=known)) else None


def _likeliest(sample: bytes) -> str:
    """General detectors confuse the Western pages on a few short names, so those are judged here first."""
    best = max(WESTERN_PAGES, key=lambda page: _western_share(sample.decode(page, "replace")))
    if _western_share(sample.decode(best, "replace")) >= 0.8:
        return best
    from charset_normalizer import from_bytes

    words = b" ".join(word for word in re.split(rb"[\n\t,;\"]", sample) if not word.isascii())
    # Many words of a one-byte page would not all pair up.
    paired = [
        page
        for page in TWO_BYTE_PAGES
        if len(set(words.split())) > 8 and "\N{REPLACEMENT CHARACTER}" not in words.decode(page, "replace")
    ]
    match = (from_bytes(words, cp_isolation=paired, threshold=1).best() if paired else None) or from_bytes(
        words
    ).best()
    return best if match is None or match.encoding.startswith("utf") else match.encoding


def _western_share(text: str) -> float:
    """How many of the characters beyond ASCII stand where Western European spelling would put them."""
    verdicts = []
    for found in re.finditer(r"[^\x00-\x7f]", text):
        letter, at = found[0], found.start()
        before, after = text[at - 1 : at], text[at + 1 : at + 3]
        if before and len(after) == 2 and not any(map(str.isascii, before + after)):
            verdicts.append(False)
        elif letter in WESTERN_LOWER:
            in_capitals = after[:1].isupper() and not before.islower()
            verdicts.append(not in_capitals and (before.isascii() or after[:1].isascii()))
        elif letter.lower() in WESTERN_LOWER:
            verdicts.append(not before.islower() and not (before.isupper() and after[:1].islower()))
        else:
            in_word = before.isalpha() and after[:1].isalpha()
            verdicts.append(letter in WESTERN_SIGNS and (not in_word or letter in "’´·\N{NO-BREAK SPACE}"))
    return sum(verdicts) / max(1, len(verdicts))
