"""From the bytes of a text file, in any encoding, to UTF-8."""

import codecs
import re

from ..base.notice import Notice
from ..errors import InputError
from ..units.recognition import Likeness, likeness

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = (
    "[äöüßÄÖÜ]", r"[éêâçîôûÉ]|è(?=[^\Waeiou]+e|s\b)|à\b", "[áéíóúñ]",
    r"[áéíóúâêôç]|ã(?=o|\b)|õ(?=e)", r"[àèéìòù]\b", "[åøæäöÅØ]",
)  # fmt: skip
_CENTRAL = (
    "[ąćęłńóśźżŁŚŻ]", r"[áčďéěíňřšťúůžČŘŠŽÚľĺô]|ý(?=\b|ch|m)|(?<=[vVbmr])ý", "[áéíóöőúüűÁÉÖ]",
    "[ăâîşţÎ]", "[čćđšžČŠŽ]",
)  # fmt: skip
# The code pages of alphabets, with the letters of each language that is written in them.
_ALPHABETS = {
    "cp1252": _WESTERN, "cp850": _WESTERN, "mac_roman": _WESTERN, "cp1250": _CENTRAL,
    "cp1254": ("[çğıİöşüÇÖŞÜ]",), "cp1253": (r"\b[α-ω]\b|\bΔ(?=\w\b)",),
}  # fmt: skip
_OTHERS = ["cp1251", "cp1253", "cp932", "gb18030", "cp949", "big5", "koi8_r", "cp866", "cp1255",
           "cp1256", "cp874", "euc_jp", "cp1252"]  # fmt: skip
_SIGNS = re.compile(r"[µμ][a-zA-Z]|[a-z][²³](?![a-z]{2})|°[CF\])]|[a-zA-Z]·[a-zA-Z]|\d ?± ?\d")
_STRAY = re.compile("[\udc80-\udcff]")
_CHUNK = 1 << 22


def to_utf8(data: bytes, name: str, encoding: str | None) -> tuple[bytes, list[Notice]]:
    notices = []
    marked = next((each for mark, each in _MARKS if data.startswith(mark)), None)
    if data.startswith(codecs.BOM_UTF8) and _decodes(data, "utf-8"):
        marked = "utf-8"
    encoding = marked or encoding or _wide_encoding(data[:4096])
    if encoding is None and not _decodes(data, "utf-8"):
        _refuse_binary(data, name)
        mended = _mended_utf8(data)
        encoding = "cp1252" if mended else _code_page(data)
        message = (
            f"{name} is not UTF-8{' throughout' if mended else ''}, and was read in the code page "
            f"{encoding}{' where it is not' if mended else ''}. If its names or units look wrong, "
            "give the encoding, or save the file as UTF-8."
        )
        notices.append(Notice("encoding_guessed", message))
        data = mended or _recode(data.removeprefix(codecs.BOM_UTF8), name, encoding)
    elif encoding is not None:
        data = _recode(data, name, encoding)
    while data.startswith(codecs.BOM_UTF8):
        data = data[3:]
    # DOS ends a file with Ctrl-Z, and a logger that lost power pads it with zeros.
    data = data.rstrip(b"\x1a\x00")
    _refuse_binary(data, name)
    return data, notices


def _refuse_binary(data: bytes, name: str) -> None:
    if b"\x00" in data or len(re.findall(rb"[\x01-\x08\x0e-\x19]", data[:4096])) > 8:
        raise InputError(
            f"{name} holds binary data, but is neither a workbook nor Parquet. Save it as CSV "
            "or as a workbook."
        )


def _decodes(data: bytes, encoding: str) -> bool:
    """Whether the bytes are valid in an encoding that extends ASCII. No copy of them is made."""
    if data.isascii():
        return True
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for start in range(0, len(data), _CHUNK):
            decoder.decode(data[start : start + _CHUNK])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _mended_utf8(data: bytes) -> bytes | None:
    """The file as UTF-8, if it is that but for a few bytes that an older program added."""
    head = data[:_CHUNK].decode(errors="surrogateescape")
    stray = len(_STRAY.findall(head))
    if len(re.findall("[^\x00-\x7f]", head)) < 3 * max(stray, 1):
        return None

    def western(match: re.Match[str]) -> str:
        return match[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")

    return _STRAY.sub(western, data.decode(errors="surrogateescape")).encode()


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 without a mark shows in the zero half of each digit and comma."""
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(data: bytes) -> str:
    """Among those in which the most units can be read, the one that gives the likeliest words."""
    lines = [line[:2000] for line in data[:_CHUNK].splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:200])
    pages = [each for each in dict.fromkeys([*_ALPHABETS, *_OTHERS]) if _decodes(data, each)]
    units = {each: _count_units(b"\n".join(lines[:5]).decode(each, "ignore")) for each in pages}
    pages = [each for each in pages if units[each] == max(units.values())]
    scores = {
        each: _count_letters(sample.decode(each), each) for each in pages if each in _ALPHABETS
    }
    alphabet = max(scores, key=lambda each: scores[each], default=None)
    # Western words have an accent here and there; other scripts have whole runs of high bytes.
    has_runs = re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\xfc]){2}", sample)
    if alphabet and (not has_runs or scores[alphabet] >= len(re.findall(rb"[\x80-\xff]", sample))):
        return alphabet
    from charset_normalizer import from_bytes

    # Chinese text also decodes as Korean, but then to ideographs that Korean seldom uses.
    is_chinese = re.search("[\u4e00-\u9fff]", sample.decode("cp949", errors="ignore"))
    others = [each for each in pages if each in _OTHERS and not (is_chinese and each == "cp949")]
    best = from_bytes(sample, cp_isolation=others).best() if others else None
    return best.encoding if best and _decodes(data, best.encoding) else alphabet or pages[0]


def _count_units(text: str) -> int:
    """Of those with a character beyond ASCII."""
    parts = [
        each.strip() for each in re.split(r"[][()（）;,\t\n]", text)[:400] if not each.isascii()
    ]
    return sum(len(each) > 1 and likeness(each) == Likeness.SURE for each in parts)


def _count_letters(text: str, page: str) -> int:
    """Of those beyond ASCII that suit one language, or stand where a unit has them."""
    words = text if page == "cp1253" else " ".join(re.findall(r"\w{2,}+", text))
    letters = max(len(re.findall(language, words)) for language in _ALPHABETS[page])
    return letters + len(_SIGNS.findall(text))


def _recode(data: bytes, name: str, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except LookupError:
        raise InputError(
            f"The encoding '{encoding}' is unknown. Give one such as utf-8, cp1252 or cp1251."
        ) from None
    except ValueError:
        raise InputError(
            f"{name} is not valid {encoding}: it is in another encoding, or was cut short. Give "
            "its encoding, or save it again as UTF-8."
        ) from None
