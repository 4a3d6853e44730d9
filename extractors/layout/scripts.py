"""Subscripts and exponents are attached to the word that carries them."""

import re

from extractors.layout.cells import Cell, Fraction

# Distances are in font sizes.
SCRIPT_SIZE = 0.895
_SAME_LEVEL = 0.15
_SPACE = 0.2
_OVERLAP, _GAP = 0.3, 0.4
_LOWERED = (0.04, 0.55)
_RAISED = (0.12, 0.8)
# OCR tells baselines only roughly.
_RAISED_BY_OCR = 0.2
_LANE_POINTS = 4

_TAKES_LIMITS = ("Σ", "∏", "Π")
_CARETS = ("^", "Λ", "∧")
"""What OCR makes of a typed caret, which stands as high as an exponent."""
_ARITHMETIC = re.compile(r"[^(].*[-+/×·*]\s?[\w(].*")
_EXPONENT = re.compile(r"-?0[.,]\d+|\(?[12]/[39]\)?")
_ATOM = re.compile(r"-?[\w.,]+")


def attach_scripts(tokens: list[Cell]) -> list[Cell]:
    """Append each small raised or lowered word to the word on its left."""
    _shrink_large_exponents([token for token in tokens if token.from_ocr])
    hosts: list[Cell] = []
    rightmost: dict[int, Cell] = {}
    scripts: dict[Cell, list[Cell]] = {}
    largest = SCRIPT_SIZE * max((token.size for token in tokens), default=0)
    for token in sorted(tokens, key=lambda token: token.x0):
        lane = int(token.baseline // _LANE_POINTS)
        nearby = [rightmost[n] for n in range(lane - 2, lane + 5) if n in rightmost] if token.size < largest else []
        if candidates := [host for host in nearby if _is_script(token, host)]:
            host = min(candidates, key=lambda host: abs(host.baseline - token.baseline))
            host.x1 = max(host.x1, token.x1)
            _extend(scripts.setdefault(host, []), token)
        else:
            hosts.append(token)
            rightmost[lane] = token
    for host, runs in scripts.items():
        if not host.text.endswith(_TAKES_LIMITS):
            for run in sorted(runs, key=lambda run: -run.baseline):
                _write(host, run)
    return hosts


def _shrink_large_exponents(scanned: list[Cell]) -> None:
    """OCR tells sizes too roughly to know an exponent by that alone, where it is nearly as large as its base."""
    for token in (token for token in scanned if _EXPONENT.fullmatch(token.text)):
        for base in scanned:
            rise, gap = (base.baseline - token.baseline) / base.size, (token.x0 - base.x1) / base.size
            if _RAISED_BY_OCR < rise < _RAISED[1] and -_OVERLAP < gap < _SPACE and token.size < 1.05 * base.size:
                token.size = min(token.size, 0.8 * base.size)


def _is_script(token: Cell, host: Cell) -> bool:
    if token.size >= SCRIPT_SIZE * host.size or not -_OVERLAP < (token.x0 - host.x1) / host.size < _GAP:
        return token.size < SCRIPT_SIZE * host.size and _is_stacked(token, host)
    drop = (token.baseline - host.baseline) / host.size
    if token.from_ocr and (drop > -_RAISED_BY_OCR or len(token.text) > 10):
        return False
    return _LOWERED[0] < drop < _LOWERED[1] or _RAISED[0] < -drop < _RAISED[1]


def _is_stacked(token: Cell, host: Cell) -> bool:
    """An exponent over a subscript starts where the subscript does, and not where it ends."""
    own_end = host.marks[-1].word.x1 if host.marks else host.x1
    drop = abs(token.baseline - host.baseline) / host.size
    return own_end < host.x1 and own_end - _OVERLAP * host.size < token.x0 < host.x1 and _RAISED[0] < drop < _RAISED[1]


def _extend(runs: list[Cell], token: Cell) -> None:
    run = next((run for run in runs if abs(run.baseline - token.baseline) < _SAME_LEVEL * token.size), None)
    if run is None:
        runs.append(token)
    else:
        apart = token.x0 - run.x1 > _SPACE * token.size and token.text[0].isalpha() and run.text[-1] not in ",("
        run.append(token, " " if apart else "")


def _write(host: Cell, script: Cell) -> None:
    if script.baseline > host.baseline:
        host.append(script, "_")
        return
    if script.from_ocr and script.text in _CARETS:
        host.text += "^"
        return
    if script.from_ocr and script.text == "*":
        host.append(script, "")
        return
    if isinstance(script, Fraction) and script.text == f"({script.top.text})/({script.bottom.text})":
        top, bottom = script.top, script.bottom
        if _ATOM.fullmatch(top.text) and _ATOM.fullmatch(bottom.text):
            script = top.copy()
            script.append(bottom, "/")
    if isinstance(script, Fraction) or _ARITHMETIC.fullmatch(script.text):
        host.append(script, "^(")
        host.text += ")"
    else:
        host.append(script, "^")
