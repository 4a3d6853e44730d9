"""Fractions and roots are written out in line, from the innermost outwards."""

import re
from collections.abc import Sequence
from itertools import pairwise

from extractors.layout.cells import Cell, Fraction, joined
from extractors.layout.lines import tokens_to_lines
from extractors.layout.scripts import SCRIPT_SIZE
from extractors.layout.tall_signs import drop_limits, is_tall_sign, join_pieces
from extractors.reading.strokes import Stroke

# Distances are in font sizes.
_OVERHANG = 0.35
_FROM_BAR = 1.25
_SHARED_HEIGHT = 0.25
_NEXT_LINE = 0.8
_SHORTEST_WRAP = 3.0
_COLUMN_GAP = 2.5
_LEVEL = 0.6
_BELOW_TOP = 0.2
_TOUCHING, _OPERATOR_REACH, _EQUALS_REACH = 0.6, 3.0, 8.0
_OFF_CENTRE = 0.6
_SPACE = 0.2
_TALLEST_ROOT = 3.5
_SEARCH_POINTS = 70

_OPERATORS = "-=+×·*()[]{}≈≤≥<>√"
_WRAPS = ("-", "+", "×", "·", "*", "x")
_ARITHMETIC = re.compile(r"[\w)\]] ?[×·*] ?[\w(\[]|[\d)] [x+] [\d(]")
_UNIT = re.compile(r"(?:k?g|t|[kM]J)(?:\W?CO_?2)?")
_ROOT_INDEX = re.compile(r"\d")


def write_out_equations(tokens: list[Cell], bars: Sequence[Stroke]) -> list[Cell]:
    """`bars` are the rules that may be fraction bars or the roofs of roots."""
    tokens = drop_limits(join_pieces(tokens))
    roofs = {roof: sign for sign in tokens if sign.text == "√" and (roof := _roof(sign, tokens, bars))}
    for bar in sorted(bars, key=lambda bar: bar.end - bar.start):
        near = [token for token in tokens if -_SEARCH_POINTS < token.baseline - bar.at < _SEARCH_POINTS]
        bar = _without_equals_sign(bar, near) if bar not in roofs else bar
        whole, parts = _root(roofs[bar], bar, near) if bar in roofs else _fraction(bar, near, bars)
        if whole:
            taken = set(parts)
            tokens = [token for token in tokens if token not in taken] + [whole]
    return tokens


def _without_equals_sign(bar: Stroke, near: list[Cell]) -> Stroke:
    """On a scan one stroke of `=` may run into the bar, and the other is read as a dash. The sign is restored."""
    for token in near:
        size = token.size
        if not token.from_ocr or abs(token.baseline - 0.3 * size - bar.at) >= _OVERHANG * size:
            continue
        covers_start = token.x0 - _SPACE * size < bar.start < token.x1 < min(bar.start + size, bar.end - size)
        covers_end = max(bar.end - size, bar.start + size) < token.x0 < bar.end - _SPACE * size
        if token.text[-1] == "-" and covers_start:
            token.text, bar = token.text[:-1] + "=", bar._replace(start=token.x1)
        elif token.text[0] == "-" and covers_end:
            token.text, bar = "=" + token.text[1:], bar._replace(end=token.x0)
    return bar


def _written(tokens: list[Cell]) -> Cell | None:
    cells = [cell for line in tokens_to_lines([token.copy() for token in tokens]) for cell in line.cells]
    return joined(cells) if cells else None


def _roof(sign: Cell, tokens: list[Cell], bars: Sequence[Stroke]) -> Stroke | None:
    """Of the bars that start where the sign ends, the lowest that has no numerator."""
    reach = _TOUCHING * sign.size

    def has_numerator(bar: Stroke) -> bool:
        ceiling = max((b.at for b in bars if b.at < bar.at and b.start < bar.end and b.end > bar.start), default=0)
        top = max(ceiling, bar.at - sign.size)
        return any(top < token.baseline < bar.at and bar.start < token.x1 - reach / 2 < bar.end for token in tokens)

    starting = (bar for bar in bars if abs(bar.start - sign.x1) < reach and bar.start > (sign.x0 + sign.x1) / 2)
    roofs = sorted(bar for bar in starting if -reach < sign.baseline - bar.at < _TALLEST_ROOT * sign.size)
    return next((bar for bar in reversed(roofs) if not has_numerator(bar)), roofs[0] if roofs else None)


def _root(sign: Cell, roof: Stroke, near: list[Cell]) -> tuple[Cell | None, list[Cell]]:
    under = _part(roof, [token for token in near if token is not sign], side=1)
    if not (radicand := _written(under)):
        return None, []
    index = [
        token
        for token in near
        if _ROOT_INDEX.fullmatch(token.text)
        and token.size < SCRIPT_SIZE * radicand.size
        and token.overlap(sign) > 0
        and roof.at < token.baseline < radicand.y1
    ][:1]
    root = Cell("", [], sign.x0, roof.at, roof.end, radicand.y1, radicand.baseline, radicand.size)
    root.append(radicand, "(" if index else "√(")
    if index:
        root.append(index[0], ")^(1/")
    root.text += ")"
    return root, [sign, *under, *index]


def _part(bar: Stroke, near: list[Cell], side: int, bars: Sequence[Stroke] = ()) -> list[Cell]:
    """What stands directly over (-1) or under (1) the bar, with its scripts and its wrapped lines."""
    within = [
        token
        for token in near
        if bar.start < (token.x0 + token.x1) / 2 < bar.end and side * (token.baseline - 0.3 * token.size - bar.at) > 0
    ]
    rest = [token for token in within if not is_tall_sign(token)]
    part = _next_line(rest, bar.at, side, _FROM_BAR)
    while part and bar.end - bar.start > _SHORTEST_WRAP * part[0].size and not _has_columns(part):
        rest = [token for token in rest if token not in part]
        edge = max(token.y1 for token in part) if side > 0 else min(token.y0 for token in part)
        line = _next_line(rest, edge, side, _NEXT_LINE)
        if not line or _overhangs(line, bar) or not _wraps(*((part, line) if side > 0 else (line, part))):
            break
        is_taken = any(_belongs_to(line, other) for other in bars if other != bar)
        if is_taken or any(isinstance(token, Fraction) for token in line):
            break
        part += line
    if not part:
        return []
    top, bottom = min(token.y0 for token in part), max(token.y1 + _LEVEL * token.size for token in part)
    return part + [token for token in within if is_tall_sign(token) and top < token.baseline < bottom]


def _next_line(tokens: list[Cell], edge: float, side: int, reach: float) -> list[Cell]:
    def distance(token: Cell) -> float:
        return token.y0 - edge if side > 0 else edge - token.y1

    ordered = sorted(tokens, key=distance)
    line = ordered[:1]
    for token in ordered[1:]:
        top, bottom = min(other.y0 for other in line), max(other.y1 for other in line)
        if min(bottom, token.y1) - max(top, token.y0) < _SHARED_HEIGHT * token.size:
            break
        line.append(token)
    return line if line and distance(line[0]) < reach * max(token.size for token in line) else []


def _belongs_to(line: list[Cell], bar: Stroke) -> bool:
    is_near = any(max(token.y0 - bar.at, bar.at - token.y1) < _LEVEL * token.size for token in line)
    return is_near and not _overhangs(line, bar) and bar.end - bar.start < 2 * sum(t.x1 - t.x0 for t in line)


def _wraps(upper: list[Cell], lower: list[Cell]) -> bool:
    if any("=" in token.text for token in upper + lower):
        return False
    foot = max(token.baseline - token.size for token in upper)
    last = max((token for token in upper if token.baseline > foot), key=lambda token: token.x1)
    first = min((token for token in lower if token.y0 < min(other.y1 for other in lower)), key=lambda token: token.x0)
    return last.text in _WRAPS or first.text in _WRAPS or last.text[-1] in "+×·" or first.text[0] in "+×·"


def _has_columns(part: list[Cell]) -> bool:
    ordered = sorted(part, key=lambda token: token.x0)
    size = max(token.size for token in part)
    return any(b.x0 - a.x1 > _COLUMN_GAP * size and not _closes_gap(part, a, b) for a, b in pairwise(ordered))


def _closes_gap(part: list[Cell], left: Cell, right: Cell) -> bool:
    return any(token.x0 <= left.x0 and token.x1 > left.x1 + left.size for token in part) or any(
        token.text in _WRAPS[1:] for token in (left, right)
    )


def _overhangs(part: list[Cell], bar: Stroke) -> bool:
    return any(max(bar.start - token.x0, token.x1 - bar.end) > _OVERHANG * token.size + 1 for token in part)


def _fraction(bar: Stroke, near: list[Cell], bars: Sequence[Stroke]) -> tuple[Cell | None, list[Cell]]:
    parts = []
    for side in (-1, 1):
        part = _part(bar, near, side, bars)
        if not part or _overhangs(part, bar) or _has_columns(part):
            return None, []
        parts.append(part)
    top, bottom = map(_written, parts)
    if not top or not bottom:
        return None, []
    size = max(top.size, bottom.size)
    fraction = Fraction(
        "", [], bar.start, top.y0, bar.end, bottom.y1, bar.at + 0.3 * size, size, top=top, bottom=bottom
    )
    taken = parts[0] + parts[1]
    others = [token for token in near if token not in taken]
    left, right = (_neighbour(fraction, others, side) for side in (-1, 1))
    foot = max(token.baseline for token in parts[0] if token.size >= SCRIPT_SIZE * top.size)
    on_axis = [token for token in (left, right) if token and _is_on_axis(token, bar, foot)]
    leads = [token for token in (left, right) if token and _leads_to(token, fraction)]
    if not any("=" in token.text for token in others if fraction.y0 < token.baseline < fraction.y1):
        # On a scan, a broken rule leaves a bar with dashes beside it.
        on_axis = [token for token in on_axis if not (token.from_ocr and token.text == "-")]
    if not any(token in leads for token in on_axis) and not _stands_alone(fraction, on_axis, others, bars):
        return None, []
    is_unit = _UNIT.fullmatch(top.text) and not any(sign.isdigit() for sign in bottom.text)
    fraction.append(top, "" if is_unit else "(")
    fraction.append(bottom, "/(" if is_unit else ")/(")
    fraction.text += ")"
    _join_line(fraction, leads, on_axis)
    if is_unit and left:
        fraction.x0 = max(fraction.x0, left.x1 + _SPACE * size)
    return fraction, taken


def _gap(token: Cell, fraction: Cell) -> float:
    return max(fraction.x0 - token.x1, token.x0 - fraction.x1) / max(token.size, fraction.size)


def _neighbour(fraction: Cell, others: list[Cell], side: int) -> Cell | None:
    beside = (
        token
        for token in others
        if fraction.y0 < token.baseline - 0.3 * token.size < fraction.y1
        and side * (token.x0 - fraction.x0) > 0
        and _gap(token, fraction) > -_OVERHANG
    )
    return min(beside, key=lambda token: _gap(token, fraction), default=None)


def _is_on_axis(token: Cell, bar: Stroke, top_baseline: float) -> bool:
    """Level with the bar, and not with what stands over it, as the neighbour of an underlined word is."""
    reach = _FROM_BAR if is_tall_sign(token) else _LEVEL
    is_level = abs(token.baseline - 0.3 * token.size - bar.at) < reach * token.size
    return is_level and token.baseline - top_baseline > _BELOW_TOP * token.size


def _leads_to(token: Cell, fraction: Cell) -> bool:
    sign = token.text[-1] if token.x0 < fraction.x0 else token.text[0]
    is_operator = sign in _OPERATORS or token.text == "x"
    return is_operator and _gap(token, fraction) < (_EQUALS_REACH if sign == "=" else _OPERATOR_REACH)


def _stands_alone(fraction: Fraction, on_axis: list[Cell], others: list[Cell], bars: Sequence[Stroke]) -> bool:
    """Whether it is a fraction although no operator stands level with its bar."""
    top, bottom, size = fraction.top, fraction.bottom, fraction.size

    def is_centred(start: float, end: float) -> bool:
        return abs(start + end - fraction.x0 - fraction.x1) / 2 < _OFF_CENTRE * size

    if not (is_centred(top.x0, top.x1) and is_centred(bottom.x0, bottom.x1)):
        return False
    if all(_ARITHMETIC.search(part.text) and "=" not in part.text for part in (top, bottom)):
        return True
    if fraction.x1 - fraction.x0 > max(top.x1 - top.x0, bottom.x1 - bottom.x0) + 2 * _TOUCHING * size:
        return False
    is_exponent = any(
        token.x0 < fraction.x0
        and abs(_gap(token, fraction)) < _TOUCHING
        and size < SCRIPT_SIZE * token.size
        and 0 < token.baseline - fraction.baseline < _COLUMN_GAP * token.size
        for token in others
    )
    # In a column of underlined figures each has another line below it too.
    is_underlined = any(
        0 < bar.at - top.baseline < _BELOW_TOP * size and bar.start < top.x1 and top.x0 < bar.end for bar in bars
    )
    is_nested = not is_underlined and any(
        is_centred(bar.start, bar.end) and 0 < max(fraction.y0 - bar.at, bar.at - fraction.y1) + 1 < size
        for bar in bars
    )
    return is_exponent or is_nested or any(_gap(token, fraction) < _TOUCHING for token in on_axis)


def _join_line(fraction: Fraction, leads: list[Cell], on_axis: list[Cell]) -> None:
    """Put the fraction and the operators beside it on one baseline, at most a space apart."""
    is_small = all(fraction.size < SCRIPT_SIZE * token.size for token in leads)
    for token in leads:
        if is_tall_sign(token) or (is_small and token not in on_axis):
            continue
        is_script_height = is_small and fraction.baseline < token.baseline - _OVERHANG * token.size
        if not is_script_height:
            fraction.baseline, fraction.size = token.baseline, token.size
            fraction.x0 = min(fraction.x0, token.x1 + _SPACE * token.size)
            fraction.x1 = max(fraction.x1, token.x0 - _SPACE * token.size)
    for token in on_axis:
        if abs(fraction.baseline - token.baseline) < _BELOW_TOP * token.size and not is_tall_sign(token):
            fraction.baseline, fraction.size = token.baseline, max(fraction.size, token.size)
