"""The names of a ZIP archive's members, which Windows writes in the local code page without saying which."""

import contextlib
import re
import struct
import zipfile
from collections.abc import Sequence

_UTF8_NAME, _UNICODE_PATH_FIELD = 0x800, 0x7075
_NAMES_SAMPLED = 500
_CJK = "[\u3040-\u30ff\u4e00-\u9fff\uac00-\ud7a3]"
# "Köln" in a Western code page is valid Shift-JIS too, with one ideograph among Latin letters.
_CJK_WORD = re.compile(f"{_CJK}{{2}}|(?<![A-Za-z]){_CJK}(?![A-Za-z])")
# Short Chinese names are valid Korean too, but come out as rare syllables. General detectors need more text than this.
_USUAL_SYLLABLES = frozenset(
    "가각간감갑강개객거건검것게격견결경계고곡공과관광교구국군권규그극근금급기길김끝나난날남납내너네년노녹농누능니다단달담"
    "답당대더데도독동두드득등디라락람랑래량러런레려력련렬령례로록론롤료루류률르른를름리릭린림립마만말매메면명모목무문물미민"
    "및바박반발방배백번범법베벤변별병보복본봉부북분불브블비빙사산살삼상새색생서석선설성세센션소속손송수순술스승시식신실심안"
    "압액약양어업에엔여역연열영예오온완외요용우운울원월위유육율으은을음의이인일임입자작잔장재저적전절점접정제조족종좌주준중"
    "즈증지직진질집차착참창책처천철첨청체초총최추축출충취측치침카커컨케코크클키타탄탈탱터테템토톤통투트특티파판팬펌페펠편평"
    "포폭표품풍프플피필하학한할함합항해행향허험현협형호화확환활황회효후휴흘"
)


def member_names(members: Sequence[zipfile.ZipInfo]) -> list[str]:
    """One program wrote them all, so the names without a Unicode form are judged together."""
    names = [_unicode_name(info) for info in members]
    legacy = [_raw(info) for info, name in zip(members, names, strict=True) if name is None]
    encoding = _code_page(b"/".join(legacy[:_NAMES_SAMPLED]))
    return [
        _raw(info).decode(encoding, "backslashreplace") if name is None else name
        for info, name in zip(members, names, strict=True)
    ]


def _raw(info: zipfile.ZipInfo) -> bytes:
    # On Windows, `filename` has lost each byte that looks like a backslash, and some are half of a character.
    return info.orig_filename.partition("\0")[0].encode("cp437")


def _unicode_name(info: zipfile.ZipInfo) -> str | None:
    """Many programs write UTF-8 without saying so, or put it in a field beside a name in the local code page."""
    if info.flag_bits & _UTF8_NAME:
        return info.filename
    extra = info.extra
    with contextlib.suppress(UnicodeError):
        while len(extra) >= 4:
            field, size = struct.unpack("<HH", extra[:4])
            if field == _UNICODE_PATH_FIELD and size > 5:
                return extra[9 : 4 + size].decode()
            extra = extra[4 + size :]
        return _raw(info).decode()
    return None


def _code_page(names: bytes) -> str:
    shares = {encoding: _usual_share(names, encoding) for encoding in ("cp932", "cp949", "gbk")}
    # Korean is valid and usual-looking Chinese, so Chinese is the answer only where Korean looks wrong.
    if shares["cp949"] >= 0.75:
        return "cp949"
    best = max(("cp932", "gbk"), key=shares.__getitem__)
    return best if shares[best] > 0.5 else "cp437"


def _usual_share(names: bytes, encoding: str) -> float:
    try:
        text = names.decode(encoding)
    except UnicodeError:
        return 0
    if not _CJK_WORD.search(text):
        return 0
    foreign = [char for char in text if not char.isascii()]
    return sum(_is_usual(char, encoding) for char in foreign) / len(foreign)


def _is_usual(char: str, encoding: str) -> bool:
    """Signs, kana and the first level of ideographs, which each national standard puts first."""
    code = char.encode(encoding)
    if encoding == "cp932":
        return len(code) == 2 and code[0] <= 0x98
    if len(code) < 2 or min(code) < 0xA1:
        return False
    return code[0] <= 0xA3 or (char in _USUAL_SYLLABLES if encoding == "cp949" else 0xB0 <= code[0] <= 0xD7)
