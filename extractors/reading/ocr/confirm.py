"""Every token that holds a digit is read again, and is certain only if the readings and its ink agree."""

import re
import unicodedata
from dataclasses import dataclass, replace

import cv2

from extractors.reading.ocr import tesseract
from extractors.reading.ocr.ink import Image
from extractors.reading.ocr.recogniser import confidence_of, recognise
from extractors.reading.ocr.segments import Segment
from extractors.reading.ocr.sheet import Sheet
from extractors.reading.ocr.tokens import Token

_NUMBER = re.compile(r"(?:(?<![\w.,)])\.)?\d+(?:[.,']\d+)*")
_PLAIN_NUMBER = re.compile(r"\d+(?:[.,]\d+)*")
_LOOK_ALIKE_IN_NUMBER = re.compile(
    r"(?<![^\W_])(?:[\d.,]*\d[.,]?(?:[OoIlSB|]+[.,]?\d+|[Oo]+)|[OoIl|][.,]?\d+)(?![^\W_])"
)
_CARBON_DIOXIDE = re.compile(r"C[O0o][2₂]")
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d*[.,]\d{3}(?!\d)")
_SIMPLE_FRACTION = re.compile(r"\d/\d")
_SPECKED_NUMBER = re.compile(r"^\d{1,3}[;:]\d{3}(?:[.,]\d+)?$|^[\d.,]+;\d+$")
_LONE_STROKE = frozenset("lI|")
_IN_A_NUMBER = frozenset("0123456789.,")
_SURE = 0.9
_LIKELY = 0.7


@dataclass(frozen=True)
class Reading:
    text: str
    confidence: float

    @property
    def numbers(self) -> list[str]:
        text = unicodedata.normalize("NFKC", self.text).replace(" ", "").replace("’", "'")
        return _NUMBER.findall(_CARBON_DIOXIDE.sub("CO", text))


@dataclass(frozen=True)
class Outcome:
    text: str
    certain: bool
    other_reading: str | None = None


def needs_confirming(token: Token) -> bool:
    if token.text == "|" and token.confidence == 1:
        return False  # The bar of a typed frame, known by its shape.
    return token.text in _LONE_STROKE or any(letter.isdigit() for letter in _CARBON_DIOXIDE.sub("", token.text))


def confirm(sheet: Sheet, tokens: list[Token]) -> list[Outcome]:
    others: list[Reading | None] = [None] * len(tokens)
    if tokens and tesseract.is_available():
        strips = [_strip(sheet, sheet.views.grey, token, margin=0.35) for token in tokens]
        others = [Reading(*reading) for reading in tesseract.read_strips(strips)]
    outcomes = [_judge(sheet, token, other) for token, other in zip(tokens, others, strict=True)]
    doubted = [token for token, outcome in zip(tokens, outcomes, strict=True) if not outcome.certain]
    return [
        replace(outcome, certain=False) if any(_may_be_one_number(token, other) for other in doubted) else outcome
        for token, outcome in zip(tokens, outcomes, strict=True)
    ]


def _may_be_one_number(one: Token, other: Token) -> bool:
    if abs(one.baseline - other.baseline) > 0.3 * one.cap:
        return False
    left, right = sorted((one, other), key=lambda token: token.blots[0].x0)
    is_near = right.blots[0].x0 - left.blots[-1].x1 < 0.9 * one.cap
    return is_near and left.text[-1] in _IN_A_NUMBER and right.text[0] in _IN_A_NUMBER


def _strip(sheet: Sheet, view: Image, token: Token, margin: float) -> Image:
    return sheet.strip(view, token.blots, token.baseline, token.cap, margin)[0]


def _reread(strip: Image, stretch: float) -> Reading:
    letters = recognise(strip, stretch)
    return Reading("".join(letter.text for letter in letters).replace(" ", ""), confidence_of(letters))


def _reread_in_place(sheet: Sheet, token: Token) -> Reading:
    """Reads the token with its surroundings, in case a digit of its number was lifted along with a stamp."""
    strip, offset = sheet.surroundings(sheet.views.faded, token.blots, token.baseline, token.cap)
    letters = recognise(strip)
    left, _, right, _ = Segment(token.blots).box
    own = [place for place, letter in enumerate(letters) if left - 2 <= letter.x + offset <= right + 2]
    if not own:
        return Reading("", 0.0)
    text = "".join(letter.text for letter in letters)
    start, end = own[0], own[-1] + 1
    for number in re.finditer(r"\d+(?:[.,] ?\d+)*", text):
        if number.start() < end and start < number.end():
            start, end = min(start, number.start()), max(end, number.end())
    return Reading(text[start:end].replace(" ", ""), confidence_of(letters[start:end]))


def _judge(sheet: Sheet, token: Token, by_tesseract: Reading | None) -> Outcome:
    first = Reading(token.text, token.confidence)
    stamped = sheet.is_stamped(token.blots)
    views = sheet.views
    readings = [first]
    if stamped:
        readings += [_reread(_strip(sheet, views.clipped, token, 0.25), 1.1), _reread_in_place(sheet, token)]
    elif by_tesseract and by_tesseract.numbers == first.numbers and first.confidence >= _SURE:
        readings.append(Reading(by_tesseract.text, first.confidence))
    else:
        readings.append(_reread(_strip(sheet, views.grey, token, 0.2), 1.0))
    if not _all_agree(readings, _SURE) or (by_tesseract and by_tesseract.numbers != first.numbers):
        readings.append(_reread(cv2.GaussianBlur(_strip(sheet, views.grey, token, 0.45), (0, 0), 0.7), 1.4))
    if _SIMPLE_FRACTION.fullmatch(token.text):
        readings = [_as_fraction(each, token.text) for each in readings]
        by_tesseract = by_tesseract and _as_fraction(by_tesseract, token.text)
    outcome = _decide(token, readings, by_tesseract)
    if outcome.certain and (
        sheet.is_obstructed(token.blots, token.baseline, token.cap)
        or (_PLAIN_NUMBER.fullmatch(outcome.text) and sheet.may_end_in_a_broken_digit(token.blots, token.cap))
    ):
        return Outcome(outcome.text, certain=False)
    return outcome


def _as_fraction(reading: Reading, fraction: str) -> Reading:
    """In small type the 1 and the slash of 1/3 are two fine strokes, which a reading may miscount."""
    top, bottom = fraction.split("/")
    is_same = re.fullmatch(rf"(?:{top}[1lI/]?{'|/' * (top == '1')}){bottom}", reading.text)
    return replace(reading, text=fraction) if is_same else reading


def _all_agree(readings: list[Reading], least_confidence: float) -> bool:
    return all(r.numbers == readings[0].numbers and r.confidence >= least_confidence for r in readings)


def _decide(token: Token, readings: list[Reading], by_tesseract: Reading | None) -> Outcome:
    everyone = readings + ([by_tesseract] if by_tesseract and by_tesseract.text else [])
    best = max(readings, key=lambda one: sum(r.confidence for r in everyone if r.numbers == one.numbers))
    support = [reading for reading in readings if reading.numbers == best.numbers]
    dissent = [reading for reading in readings if reading.numbers != best.numbers]
    is_seconded = bool(by_tesseract and by_tesseract.numbers == best.numbers and by_tesseract.confidence >= _SURE)
    is_unanimous = len(support) >= 3 and not dissent
    certain = sum(reading.confidence >= _SURE for reading in support) >= 2 or (
        is_unanimous and (max if is_seconded else min)(reading.confidence for reading in support) >= _LIKELY
    )
    # A reading is outvoted only if it doubted itself.
    if any(reading.numbers and reading.confidence >= _LIKELY for reading in dissent):
        certain = False
    if by_tesseract and by_tesseract.numbers and by_tesseract.numbers != best.numbers:
        dissent.append(by_tesseract)
        # Tesseract often drops a decimal point, which is no evidence against one that three readings saw.
        lost_a_point = by_tesseract.numbers == [re.sub(r"[.,]", "", number) for number in best.numbers]
        certain = certain and len(support) >= 3 and (by_tesseract.confidence < _SURE or lost_a_point)
    if certain and (
        _LOOK_ALIKE_IN_NUMBER.search(_CARBON_DIOXIDE.sub("CO", best.text)) or not _ink_fits(token, best.text)
    ):
        certain = False
    other = next((reading.text for reading in dissent if reading.text), None)
    return Outcome(best.text, certain, None if certain else other)


def _ink_fits(token: Token, text: str) -> bool:
    """Whether a plain number has as many digits, points and commas as its ink, each mark of the right shape."""
    cap, baseline = token.cap, token.baseline
    if _THOUSANDS_OR_DECIMALS.search(text) and any(blot.width > 6 * cap for blot in token.blots):
        return False  # An underline that could not be lifted hides the tail of a comma.
    if text.strip("|") == "1" and all(blot.width < 0.22 * blot.height for blot in token.blots):
        return False  # A bare stroke is as likely a bracket or a piece of a rule.
    if not _PLAIN_NUMBER.fullmatch(text):
        return not _SPECKED_NUMBER.match(text)
    digits = [blot for blot in token.blots if blot.height > 0.7 * cap]
    if not digits:
        return True
    if sum(digit.width > 0.45 * cap for digit in digits) > sum(map(str.isdigit, text)):
        return False
    low_marks = [
        blot
        for blot in token.blots
        if baseline - 0.35 * cap < blot.y0 < baseline
        and blot.y1 > baseline - 0.12 * cap
        and blot.width < 0.45 * cap
        and any(digit.x1 - 1 <= blot.x for digit in digits)
        and any(blot.x <= digit.x0 + 1 for digit in digits)
        and not any(digit.x0 < blot.x < digit.x1 - 1 for digit in digits)
    ]
    separators = [letter for letter in text if letter in ".,"]
    if len(low_marks) > len(separators):
        return False
    if len(low_marks) == len(separators):
        floor = sorted(digit.y1 for digit in digits)[len(digits) // 2]
        for mark, separator in zip(low_marks, separators, strict=True):
            hang = (mark.y1 - floor) / cap
            if hang > 0.17 if separator == "." else hang < 0.03 and mark.height < 1.3 * mark.width:
                return False
    return True
