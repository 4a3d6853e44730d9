"""What a file is, judged by its content, and the decoding of plain text."""

import codecs
import stat
from pathlib import Path
from typing import Literal

from extractors.page import UnreadableError
from extractors.reading import limits

Kind = Literal["pdf", "png", "jpeg", "tiff", "text"]

HEAD_BYTES = 4096
_IMAGES: dict[bytes, Kind] = {
    b"\x89PNG\r\n\x1a\n": "png",
    b"\xff\xd8\xff": "jpeg",
    b"II*\0": "tiff",
    b"MM\0*": "tiff",
    b"II+\0": "tiff",
    b"MM\0+": "tiff",
}
_FOREIGN = {
    b"PK\x03\x04": "a ZIP archive",
    b"PK\x05\x06": "a ZIP archive",
    b"\xd0\xcf\x11\xe0": "a Word, Excel or Outlook file",
    b"{\\rtf": "an RTF document",
    b"%!PS": "a PostScript file",
    b"\x1f\x8b": "a gzip archive",
    b"Rar!\x1a": "a RAR archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"GIF87a": "a GIF picture",
    b"GIF89a": "a GIF picture",
    b"\x7fELF": "a program",
}
_OFFICE_PARTS = {b"word/": "a Word document", b"xl/": "an Excel workbook", b"opendocument": "an OpenDocument file"}
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEGACY_ENCODINGS = ["cp1252", "gb18030", "cp932", "cp949", "big5", "euc_jp", "cp1250", "cp1251", "cp1253", "cp1254"]
_CONTROLS = dict.fromkeys([*range(9), *range(14, 27), *range(28, 32), 0xFFFD])
_REMEDY = "Export it as a PDF."


def identify(path: Path) -> Kind:
    """The kind of file, after the checks that need no more than its size and first bytes."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise UnreadableError("This is a folder, not a file.")
        if not stat.S_ISREG(status.st_mode):
            raise UnreadableError("This is a pipe or a device, not a regular file.")
        with path.open("rb") as stream:
            head = stream.read(HEAD_BYTES)
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise UnreadableError("The file is missing: it does not exist.") from None
    except OSError as error:
        raise cannot_open(error) from None
    if not head:
        raise UnreadableError("The file is empty.")
    kind = _kind_of(head, named_pdf=path.suffix.lower() == ".pdf")
    limits.check_bytes(status.st_size, limits.MAX_TEXT_BYTES if kind == "text" else limits.MAX_FILE_BYTES)
    return kind


def cannot_open(error: OSError) -> UnreadableError:
    return UnreadableError(f"The file cannot be opened: {(error.strerror or 'input error').lower()}.")


def is_pdf(head: bytes) -> bool:
    """By a file's first `HEAD_BYTES`. Mail gateways put lines before the header, but a text may merely mention it."""
    if head.startswith((*_IMAGES, *_FOREIGN)):
        return False
    return head.startswith(b"%PDF-") or (b"%PDF-" in head[:1024] and b" obj" in head)


def _kind_of(head: bytes, *, named_pdf: bool) -> Kind:
    for signature, kind in _IMAGES.items():
        if head.startswith(signature):
            return kind
    for signature, name in _FOREIGN.items():
        if head.startswith(signature):
            if signature.startswith(b"PK"):
                name = next((office for part, office in _OFFICE_PARTS.items() if part in head), name)
            remedy = "Unpack it first." if name.endswith("archive") else _REMEDY
            raise UnreadableError(f"The file is not a PDF: it is {name}. {remedy}")
    if is_pdf(head) or (named_pdf and b"%PDF-" in head[:1024]):
        return "pdf"
    if head.lstrip(codecs.BOM_UTF8 + b" \t\r\n")[:14].lower().startswith((b"<!doctype html", b"<html")):
        raise UnreadableError("The file is not a PDF: it is a web page, perhaps from a failed download.")
    if named_pdf:
        if b"%PDF-".startswith(head):
            raise UnreadableError("The PDF is truncated: it ends within its header.")
        raise UnreadableError("The file is not a PDF, although it is named like one: it has no PDF header.")
    return "text"


def read_text(path: Path) -> str:
    try:
        text = _decode(path.read_bytes())
    except OSError as error:
        raise cannot_open(error) from None
    if text is None or len(text.translate(_CONTROLS)) < 0.98 * len(text) - 1:
        raise UnreadableError(f"The file is not a PDF, a picture or text: it holds binary data. {_REMEDY}")
    if not text.strip():
        raise UnreadableError("The file is empty: it holds only white space.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    if wide := _wide_encoding(data[:HEAD_BYTES]):
        return data.decode(wide, errors="replace")
    text = data.decode("utf-8", errors="replace")
    broken = text.count("\ufffd")
    # Legacy text hardly ever forms valid UTF-8 sequences, so a few broken ones among many are damage.
    if broken * 5 <= len(text) - len(text.encode("ascii", errors="ignore")):
        return text
    return _decode_legacy(data)


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, told by where the zero bytes of digits and Latin letters fall."""
    zeros = [head[place::4].count(0) / max(1, len(head[place::4])) for place in range(4)]
    if min(zeros[2:]) > 0.9 and zeros[0] < 0.1:
        return "utf-32-le"
    if min(zeros[:2]) > 0.9 and zeros[3] < 0.1:
        return "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if max(even, odd) > 0.2 and min(even, odd) < 0.2 * max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_legacy(data: bytes) -> str | None:
    from charset_normalizer import from_bytes

    # English with a few signs (×, °, ³) gives a detector too little to go on. Its mark is that they stand alone.
    foreign_lines = b"\n".join(line for line in data[:1_000_000].splitlines() if not line.isascii())
    high = bytes(byte > 127 for byte in foreign_lines)
    if 2 * high.count(b"\1\1") < 0.4 * high.count(1):
        try:
            return data.decode("cp1252")
        except UnicodeDecodeError:
            pass
    best = from_bytes(foreign_lines, cp_isolation=_LEGACY_ENCODINGS, threshold=0.5).best()
    return data.decode(best.encoding if best else "cp1252", errors="replace")
