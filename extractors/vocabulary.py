"""The vocabulary: which meanings a stretch of text holds. The spellings are data, in vocabulary.toml."""

import re
import tomllib
from collections.abc import Mapping
from functools import cache, lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from extractors.layout.cells import CJK, normalise
from extractors.page import UnreadableError
from extractors.reading.intake import read_text
from extractors.units import without_ratios

_TOKEN = re.compile(rf"[ρησ∇%=;×+]|{CJK}|(?:[a-z]+|(?![ρησ]|{CJK})[^\W\d_])+|\d+")
_NO_PUNCTUATION = dict.fromkeys(code for code in range(128) if not chr(code).isalnum() and chr(code) not in "%=;+")
_SHORTEST_TYPO = 6
_SHORTEST_GLUED = 4
# What a user may call a label, where the vocabulary says it with several meanings.
_COMPOUND_NAMES = {
    "mcr_me": "mcr main", "mcr_lim": "mcr limited", "mcr_ae": "mcr aux", "n_me": "count main", "p_me": "p_me main",
    "attained": "attained", "required": "required", "index": "index",
    "p_ae": "p_ae aux", "trial_speed": "speed trial_symbol", "trial_power": "power trial_symbol", "ignore": "other",
    "curve_speed": "speed", "curve_power": "power", "main_engine": "main", "auxiliary_engine": "aux",
    "sfc_me": "sfc main", "sfc_ae": "sfc aux", "cf_me": "cf main", "cf_ae": "cf aux", "fuel_me": "fuel main",
    "fuel_ae": "fuel aux",
}  # fmt: skip


class VocabularyError(Exception):
    """A user's vocabulary file cannot be used. The message names the cause."""


class Hit(NamedTuple):
    meanings: tuple[str, ...]
    start: int
    end: int


def _tokens(text: str) -> list[re.Match[str]]:
    # İ would lower to two characters and shift every offset after it.
    return list(_TOKEN.finditer(text.replace("İ", "I").replace("Σ", "σ").lower()))


def _key(spelling: str) -> str:
    if spelling.isascii():
        return spelling.lower().translate(_NO_PUNCTUATION)
    return "".join(token[0] for token in _tokens(normalise(spelling)))


def _by_spelling(*sections: Mapping[str, list[str]]) -> dict[str, tuple[str, ...]]:
    return {
        _key(s): tuple(key.split()) for section in sections for key, spellings in section.items() for s in spellings
    }


def _holds(hit: Hit, after: Hit | None, text: str) -> bool:
    """A `weak` word qualifies the word after it: "design draught" is a draught, "design office" is nothing."""
    word = re.match(r" ([A-Za-z]{3,})", text[hit.end : hit.end + 5]) if "weak" in hit.meanings else None
    return word is None or (after is not None and after.start == hit.end + 1)


class Vocabulary:
    def __init__(self, data: Mapping[str, Mapping[str, list[str]]], extra: Mapping[str, list[str]]) -> None:
        sections = data["qualifiers"], data["choices"], data["labels"], extra
        self._phrases = _by_spelling(*sections)
        self._subscripts = {k: v for k, v in self._phrases.items() if len(k) >= _SHORTEST_GLUED}
        self._subscripts |= _by_spelling(data["subscripts"])
        self._prefixes = {key[:n] for key in (*self._phrases, *self._subscripts) for n in range(1, len(key) + 1)}
        self.letters = {letter: tuple(key.split()) for key, letters in data["letters"].items() for letter in letters}
        spelt = " ".join(s for section in sections for spellings in section.values() for s in spellings).lower()
        self._long_words = sorted(set(re.findall(rf"[a-z]{{{_SHORTEST_TYPO - 1},}}", spelt)))
        self._ordinary = frozenset(data["ordinary"][""])
        self._known = self._ordinary | {*self._long_words, *self._phrases}
        self.hits = lru_cache(maxsize=8192)(self._hits)
        self.meanings = lru_cache(maxsize=8192)(self._meanings)
        self._mended = lru_cache(maxsize=8192)(self._mend)

    def _meanings(self, text: str) -> frozenset[str]:
        return frozenset(meaning for hit in self.hits(text) for meaning in hit.meanings)

    def _mend(self, word: str) -> str:
        """The vocabulary's word for a typo. Never for digits or short symbols: f_i and f_j differ by one letter."""
        if len(word) < _SHORTEST_TYPO or word in self._known or word[:-1] in self._known or not word.isalpha():
            return word
        slips = 1 if len(word) < 11 else 2
        near = process.extractOne(word, self._long_words, scorer=OSA.distance, score_cutoff=slips)
        return near[0] if near and near[0][0] == word[0] else word

    def _hits(self, text: str) -> tuple[Hit, ...]:
        squeezed, offsets, edges = "", [], {0}
        for token in _tokens(without_ratios(text)):
            word = self._mended(token[0])
            squeezed += word
            offsets += [min(token.start() + n, token.end() - 1) for n in range(len(word) - 1)] + [token.end() - 1]
            edges.add(len(squeezed))
        hits, reached = [], 0
        for start in sorted(edges):
            for meanings, begin, end in self._chain(squeezed, edges, start, self._phrases) if start >= reached else ():
                reached = end
                if meanings and (begin == start or squeezed[start:end] not in self._ordinary):
                    hits.append(Hit(meanings, offsets[begin], offsets[end - 1] + 1))
                elif squeezed[start:end] in self._ordinary:
                    hits = [hit for hit in hits if hit.start < offsets[start]]
        return tuple(hit for hit, after in pairwise([*hits, None]) if hit and _holds(hit, after, text))

    def _chain(
        self, text: str, edges: set[int], start: int, table: Mapping[str, tuple[str, ...]], depth: int = 0
    ) -> list[Hit]:
        """The longest spelling at `start` that ends with a word, or is followed by subscripts that do."""
        end = start
        while end < len(text) and text[start : end + 1] in self._prefixes:
            end += 1
        for stop in range(end, start, -1):
            if (meanings := table.get(text[start:stop])) is None:
                continue
            if stop in edges:
                return [Hit(meanings, start, stop)]
            if depth < 4 and (rest := self._chain(text, edges, stop, self._subscripts, depth + 1)):
                if stop - start < 3 and len(rest) > 1 and not any(hit.meanings for hit in rest):
                    continue  # "Mesin" is not ME + s + in.
                return [Hit(meanings, start, stop), *rest]
        return []


@cache
def _built_in() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def load_vocabulary(path: Path | None = None) -> Vocabulary:
    """Our vocabulary, with the spellings of a user's file added."""
    if path is None:
        return _extended("")
    try:
        return _extended(read_text(path))
    except OSError as error:
        raise VocabularyError(f"The vocabulary {path} cannot be opened: {error.strerror}.") from error
    except (UnreadableError, tomllib.TOMLDecodeError, VocabularyError) as error:
        raise VocabularyError(f"The vocabulary {path} cannot be used: {error}") from error


@lru_cache(maxsize=4)
def _extended(source: str) -> Vocabulary:
    data, user = _built_in(), tomllib.loads(source)
    if user.pop("format", 1) != 1:
        raise VocabularyError("this version reads format 1 only.")
    names = {
        "labels": {key: key for key in data["labels"] if " " not in key} | _COMPOUND_NAMES,
        "choices": {key: key for key in data["choices"] if " " not in key} | {"chemical_tanker": "tanker chemical"},
    }
    extra: dict[str, list[str]] = {}
    for section, entries in user.items():
        if section not in names or not isinstance(entries, dict):
            raise VocabularyError(f"{section!r} is not one of the tables [labels] and [choices].")
        for name, spellings in entries.items():
            if name not in names[section]:
                nearest = process.extractOne(name, list(names[section]))
                raise VocabularyError(f"[{section}] has no {name!r}. The nearest is {nearest and nearest[0]!r}.")
            if not isinstance(spellings, list) or not all(isinstance(s, str) and _key(s) for s in spellings):
                raise VocabularyError(f"{name} must be a list of spellings, each with a letter in it.")
            extra.setdefault(names[section][name], []).extend(spellings)
    return Vocabulary(data, extra)
