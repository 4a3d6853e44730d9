"""Brackets, Σ and Π that are stretched round a formula have a size and baseline of their own. They join its line."""

import re

from extractors.layout.cells import Cell, Fraction
from extractors.layout.scripts import SCRIPT_SIZE

# Distances are in font sizes.
_SAME_PLACE = 0.1
_PIECE_STEP = 1.6
_OVERLAP, _GAP = 0.35, 1.2
_OFF_LINE = 0.8
_BEYOND_FRACTION = 0.6
_OVERSIZED = 1.3
_LIMIT_SHIFT, _LIMIT_REACH = 0.2, 1.5
_SEARCH_POINTS = 40
_RUN_GAP = 0.5
_EXPONENT_RISE, _EXPONENT_SIZE = 0.45, 0.7

_PIECES = {
    piece: whole
    for whole, pieces in {"(": "⎛⎜⎝", ")": "⎞⎟⎠", "[": "⎡⎢⎣", "]": "⎤⎥⎦", "{": "⎧⎨⎩", "}": "⎫⎬⎭"}.items()
    for piece in pieces
}
_FILLERS = frozenset("⎪\ufffd")
_OPENING, _CLOSING, _SUMS = "([{", ")]}", "Σ∏Π"
_SIGNS = _OPENING + _CLOSING + _SUMS + "√"
_STACKED = frozenset([*_PIECES, *_FILLERS, *_OPENING, *_CLOSING, "√"])
_EXPONENT = re.compile(r"[-(\d][\d.,/()]*")


def is_tall_sign(token: Cell) -> bool:
    return not token.text.strip(_SIGNS)


def join_pieces(tokens: list[Cell]) -> list[Cell]:
    """A bracket that is built of pieces, one above the other, becomes one bracket."""
    if not any(token.text in _PIECES or token.text in _FILLERS for token in tokens):
        return tokens
    stacks: list[list[Cell]] = []
    for piece in sorted((token for token in tokens if token.text in _STACKED), key=lambda token: token.baseline):
        stack = next((stack for stack in stacks if _continues(stack[-1], piece)), None)
        if stack is None:
            stacks.append([piece])
        else:
            stack.append(piece)
    spare: set[Cell] = set()
    for stack in stacks:
        whole = next((piece for piece in stack if piece.text not in _FILLERS), None)
        if whole and any(piece.text in _PIECES or piece.text in _FILLERS for piece in stack):
            whole.text = _PIECES.get(whole.text, whole.text)
            whole.baseline = (stack[0].baseline + stack[-1].baseline) / 2
            spare.update(piece for piece in stack if piece is not whole)
    return [token for token in tokens if token not in spare]


def _continues(upper: Cell, lower: Cell) -> bool:
    is_near = lower.baseline - upper.baseline < _PIECE_STEP * lower.size
    return is_near and abs(upper.x0 - lower.x0) < _SAME_PLACE * lower.size and upper.text not in "⎝⎠⎣⎦⎩⎭"


def drop_limits(tokens: list[Cell]) -> list[Cell]:
    """Without the small `i=1` under or beside a Σ or Π, and what stands over that."""
    limits: set[Cell] = set()
    for sign in [token for token in tokens if token.text[-1] in _SUMS]:
        under, over = (_limit(sign, tokens, side) for side in (1, -1))
        text = "".join(token.text for token in under)
        if "=" in text or (len(text) == 1 and text.isalpha()):
            limits.update(under, over)
            sign.x1 = max(token.x1 for token in (sign, *under, *over))
    return [token for token in tokens if token not in limits] if limits else tokens


def _limit(sign: Cell, tokens: list[Cell], side: int) -> list[Cell]:
    small = [
        token
        for token in tokens
        if token.size < SCRIPT_SIZE * sign.size
        and _LIMIT_SHIFT < side * (token.baseline - sign.baseline) / sign.size < _LIMIT_REACH
    ]
    start, end = sign.x1 - sign.size, sign.x1 + _LIMIT_SHIFT * sign.size
    touching = (token for token in small if token.x1 > max(start, sign.x0) and token.x0 < end)
    seed = min(touching, key=lambda token: abs(token.x0 + token.x1 - start - sign.x1), default=None)
    return _run_through(seed, small) if seed else []


def _run_through(seed: Cell, tokens: list[Cell]) -> list[Cell]:
    """The words that follow one another closely on the seed's baseline."""
    run: list[Cell] = []
    level = (token for token in tokens if abs(token.baseline - seed.baseline) < _SAME_PLACE * seed.size)
    for token in sorted(level, key=lambda token: token.x0):
        if run and token.x0 - run[-1].x1 > _RUN_GAP * seed.size:
            if seed in run:
                break
            run = []
        run.append(token)
    return run


def seat_tall_signs(tokens: list[Cell]) -> None:
    """Give each sign the baseline and size of what it encloses, and bring down the exponent of a tall bracket."""
    signs = sorted(filter(is_tall_sign, tokens), key=lambda sign: -sign.x0)
    printed = {sign: (sign.baseline, sign.size) for sign in signs}
    seats: dict[Cell, Cell] = {}
    for sign in signs:
        if sign.text[-1] not in _CLOSING and (inner := _enclosed(sign, tokens, seats)):
            seats[sign] = seats.get(inner, inner)
            sign.baseline, sign.size = inner.baseline, inner.size
    for place, sign in enumerate(signs):
        if sign in seats:
            continue
        twins = (other for other in signs[place + 1 :] if other in seats and _are_twins(printed[other], printed[sign]))
        if twin := next(twins, None):
            sign.baseline, sign.size = twin.baseline, twin.size
            _close_alike(twin, seats[twin], sign, signs)
        elif sign.size > _OVERSIZED * (usual := sorted(token.size for token in tokens)[len(tokens) // 2]):
            sign.baseline, sign.size = (sign.y0 + sign.y1) / 2 + 0.3 * usual, usual
    for fraction in [token for token in tokens if isinstance(token, Fraction)]:
        for token in tokens:
            is_level = abs(token.baseline - fraction.baseline) < _EXPONENT_RISE * fraction.size
            if is_level and token.text[-1] in _CLOSING and token.x0 > fraction.x0:
                _lower_exponent(token, fraction, tokens)


def _close_alike(opening: Cell, inner: Cell, closing: Cell, signs: list[Cell]) -> None:
    """LibreOffice closes a square bracket from a Word equation with a round one."""
    hugs = isinstance(inner, Fraction) and abs(closing.x0 - inner.x1) < _RUN_GAP * inner.size
    is_innermost = not any(opening.x0 < sign.x0 < closing.x0 and sign.baseline == closing.baseline for sign in signs)
    if hugs and is_innermost and (opening.text, closing.text) == ("[", ")"):
        closing.text = "]"


def _are_twins(one: tuple[float, float], other: tuple[float, float]) -> bool:
    return all(abs(a - b) < _SAME_PLACE * one[1] for a, b in zip(one, other, strict=True))


def _enclosed(sign: Cell, tokens: list[Cell], seats: dict[Cell, Cell]) -> Cell | None:
    def is_beside(token: Cell) -> bool:
        size, seat = max(sign.size, token.size), seats.get(token, token)
        if token is sign or token.x0 <= sign.x0 or not -_OVERLAP < (token.x0 - sign.x1) / size < _GAP:
            return False
        if isinstance(seat, Fraction):
            return seat.y0 < sign.baseline < seat.y1 + _BEYOND_FRACTION * size
        return abs(token.baseline - sign.baseline) < _OFF_LINE * size

    beside = [token for token in tokens if sign.x0 < token.x0 < sign.x1 + _SEARCH_POINTS and is_beside(token)]
    if sign.text[-1] in _SUMS:
        return max(beside, key=lambda token: (round(token.size), -token.x0), default=None)
    return min(beside, key=lambda token: token.x0, default=None)


def _lower_exponent(bracket: Cell, fraction: Cell, tokens: list[Cell]) -> None:
    size = bracket.size
    highest, lowest = fraction.y0 - _BEYOND_FRACTION * size, bracket.baseline - _EXPONENT_RISE * size
    raised = [
        token
        for token in tokens
        if highest < token.baseline < lowest
        and token.x0 > bracket.x1 - _OVERLAP * size
        and (token.size < SCRIPT_SIZE * size or (token.y1 > fraction.y0 and _EXPONENT.fullmatch(token.text)))
    ]
    first = min(raised, key=lambda token: token.x0, default=None)
    if first and first.x0 < bracket.x1 + _RUN_GAP * size:
        bracket.x1 = max(bracket.x1, first.x0)
        for token in _run_through(first, raised):
            token.baseline, token.size = lowest, min(token.size, _EXPONENT_SIZE * size)
