"""Strips Markdown, HTML and LaTeX down to the plain notation that a PDF's lines have."""

import html
import re

_SYMBOLS = {
    "times": "×", "cdot": "·", "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "approx": "≈", "div": "/",
    "qquad": "; ", "quad": " ", "rightarrow": "→",
    "sum": "Σ", "Sigma": "Σ", "prod": "Π", "rho": "ρ", "eta": "η", "nabla": "∇", "min": "min", "max": "max",
}  # fmt: skip
_GROUP = r"\{([^{}]*)\}"
_LIMITS = re.compile(r"(\\(?:sum|prod))(?:\\limits)?(?:[_^](?:\{(?:[^{}]|\{[^{}]*\})*\}|\w)){1,2}")
_FRACTION = re.compile(rf"\\[dt]?frac\s*{_GROUP}\s*{_GROUP}")
# An innermost group that is not waiting to be a fraction's top or bottom.
_PLAIN_GROUP = re.compile(rf"(?<!frac)(?<!\}}){_GROUP}")
_STRUCK = re.compile(
    r"~~(?=[^\s~])[^~]+~~|<(del|s|strike)(?: [^<>]*)?>.*?</\1>|\\(?:sout|st|[bx]?cancel)\{[^{}]*\}|.\u0336"
)
_MOST_NESTING = 12


def strip_latex(text: str) -> str:
    text = re.sub(r"\\(?:begin|end)\{\w+\*?\}|\\left|\\right|\\\\|&(?==|\s*[-+])|\$", "", text)
    text = text.replace(r"\{", "(").replace(r"\}", ")").replace("{,}", ",")
    text = re.sub(r"(?<=\d)\\,(?=\d)", "", text)
    text = re.sub(rf"\\sqrt\[3\]{_GROUP}", r"(\1)^(1/3)", text)
    text = _LIMITS.sub(r"\1 ", re.sub(r"\\[,;:! ]", " ", text))
    text = re.sub(r"\\(?![dt]?frac)([A-Za-z]+)", lambda command: _SYMBOLS.get(command[1], ""), text)
    for _ in range(_MOST_NESTING):
        if "{" not in text:
            break
        text = _PLAIN_GROUP.sub(r"\1", _FRACTION.sub(r"(\1)/(\2)", text))
    return re.sub(r"\\(?=[%_&#])", "", text)


def strip_markup(line: str) -> str:
    if "~~" in line or "<" in line or "\\" in line or "\u0336" in line:
        line = _STRUCK.sub("", line)
    if "<" in line:
        line = re.sub(r"<sup>", "^", re.sub(r"<sub>", "_", line))
        line = re.sub(r"</t[dh]>", "\t", re.sub(r"<br ?/?>", " ", line))
        line = re.sub(r"</?(?:su[bp]|[biup]|em|ins|strong|span|div|t[dhr]|table|thead|tbody)(?: [^<>]*)?>", "", line)
    if "$" in line or "\\" in line or "_{" in line or "^{" in line:
        line = strip_latex(line)
    if "*" in line or "`" in line:
        line = re.sub(r"(?<![\w)])\*(\w[^*]*)(?<! )\*(?!\w)", r"\1", re.sub(r"\*\*|`", "", line))
    return html.unescape(line) if "&" in line else line
