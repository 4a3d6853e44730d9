"""What a result depends on besides its file, as a key: a result holds for as long as its key is the same."""

import functools
import hashlib
import importlib.metadata
import json
from collections.abc import Iterable, Iterator
from pathlib import Path

import extractors
import pipeline
import verify
from extractors.reading.ocr.tesseract_probe import tesseract_version
from pipeline.audit.model import AuditError, Options, hash_in, own_hashes
from pipeline.audit.names import SUBMISSION, is_litter
from pipeline.corrections import CorrectionError, load_corrections, named_hash
from verify.report import Correction, Report, Verdict

_SOURCE_SUFFIXES = (".py", ".toml", ".html", ".css", ".js", ".j2")
_READERS = (
    *("pymupdf", "pdfplumber", "pdfminer.six", "charset-normalizer", "rapidfuzz"),
    *("rapidocr", "onnxruntime", "opencv-python-headless", "opencv-python", "numpy", "pillow", "pytesseract"),
)


def _digest(parts: Iterable[object]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(hashlib.sha256(part if isinstance(part, bytes) else ascii(part).encode()).digest())
    return digest.hexdigest()


def digest_of_sources(folders: Iterable[Path]) -> str:
    def parts() -> Iterator[str | bytes]:
        for folder in folders:
            for name in sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*")):
                if name.endswith(_SOURCE_SUFFIXES):
                    yield name
                    yield (folder / name).read_bytes().replace(b"\r\n", b"\n")

    return _digest(parts())


@functools.cache
def code_digest() -> str:
    """Covers the product and its rules, whatever their version strings say."""
    return digest_of_sources(Path(package.__path__[0]) for package in (pipeline, extractors, verify))


def _version_of(distribution: str) -> str | None:
    try:
        return importlib.metadata.version(distribution)
    except importlib.metadata.PackageNotFoundError:
        return None


class Basis:
    """The product, vocabulary, corrections and limits of one run."""

    def __init__(self, options: Options) -> None:
        self.corrections = _corrections_by_hash(options.corrections)
        self.vocabulary = _vocabulary(options.vocabulary) if options.vocabulary else b""
        readers = [*map(_version_of, _READERS), tesseract_version()]
        self._common = _digest([code_digest(), options.checker, readers, self.vocabulary])
        # Slow on purpose, so that the store is no short cut to the password.
        password = options.password and hashlib.pbkdf2_hmac(
            "sha256", ascii(options.password).encode(), self._common.encode(), 200_000
        )
        self._access = _digest([password, float(options.timeout), options.memory_mb])

    def corrections_of(self, sha256: str) -> tuple[Correction, ...]:
        return self.corrections[sha256][1] if sha256 in self.corrections else ()

    def key(self, identity: str, verdict: Verdict, report: str) -> str:
        """A new password or limit is worth another try only where something could not be read."""
        hashes = [hash_in(identity)]
        if self.corrections and identity.endswith(SUBMISSION):
            hashes = own_hashes(Report.model_validate(json.loads(report)))
        corrections = [each.model_dump_json() for sha256 in hashes for each in self.corrections_of(sha256)]
        has_gap = verdict == "unreadable" or '"code":"document-unreadable"' in report
        return _digest([self._common, corrections, self._access if has_gap else None])


def _vocabulary(path: Path) -> bytes:
    from extractors.vocabulary import VocabularyError, load_vocabulary

    try:
        load_vocabulary(path)
    except VocabularyError as error:
        raise AuditError(str(error)) from None
    return path.read_bytes()


def _corrections_by_hash(paths: Iterable[Path]) -> dict[str, tuple[Path, tuple[Correction, ...]]]:
    found: dict[str, tuple[Path, tuple[Correction, ...]]] = {}
    for path in _corrections_files(paths):
        try:
            sha256 = named_hash(path)
            corrections = tuple(load_corrections(path, sha256))
        except CorrectionError as error:
            raise AuditError(str(error)) from None
        if sha256 in found and found[sha256][1] != corrections:
            raise AuditError(f"{found[sha256][0]} and {path} both correct the same file. Merge them into one.")
        found[sha256] = path, corrections
    return found


def _corrections_files(paths: Iterable[Path]) -> Iterator[Path]:
    for path in paths:
        if path.is_dir():
            inside = (each for each in path.rglob("*") if each.suffix.lower() == ".toml" and each.is_file())
            yield from sorted(each for each in inside if not is_litter(each.name))
        else:
            yield path
