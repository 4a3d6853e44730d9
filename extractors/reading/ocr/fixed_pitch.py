"""Typewriter and program output. Its words take more room than their ink, and would fall apart into cells."""

from itertools import pairwise
from statistics import median

from extractors.page import Word
from extractors.reading.ocr.tokens import Token

_PITCH_PER_SIZE = 0.6
_FEWEST_WORDS = 4
_EVEN = 0.17
"""How far a step from one letter to the next may be off, as a share of the pitch."""


def pitch_of(tokens: list[Token]) -> float:
    """The step from letter to letter in pixels, if most of a page's words with a narrow letter keep to one. Or 0."""
    telling = [token for token in tokens if len(token.text) > 4 and set(token.text) & set("ilIftr")]
    pitches = [pitch for token in telling if token.text.isalpha() and (pitch := _even_step(token))]
    lettered = sum(token.text.isalpha() for token in telling)
    return median(pitches) if len(pitches) >= max(_FEWEST_WORDS, 0.4 * lettered) else 0.0


def _even_step(token: Token) -> float:
    centres = [blot.x for blot in token.blots if blot.height > 0.5 * token.cap]
    if len(centres) != len(token.text):
        return 0.0
    steps = [after - before for before, after in pairwise(centres)]
    pitch = sum(steps) / len(steps)
    return pitch if all(abs(step - pitch) < _EVEN * pitch for step in steps) else 0.0


def with_its_room(word: Word, pitch: float) -> Word:
    """The box and size that a text layer would give the word, if it is set at this pitch, in points."""
    spare = len(word.text) * pitch - (word.x1 - word.x0)
    size = pitch / _PITCH_PER_SIZE
    if not -0.25 * pitch < spare < pitch or not 0.55 < word.size / size < 1.15:
        return word
    return word._replace(x0=word.x0 - max(0, spare) / 2, x1=word.x1 + max(0, spare) / 2, size=size)
