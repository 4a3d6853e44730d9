"""Adobe's Symbol encoding, whose codes many PDFs pass off as Latin or private-use characters."""

_PRINTABLE = " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼"
_UPPER_HALF = "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊〈®©™∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪ 〉∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭"
_BY_CODE = dict(enumerate(_PRINTABLE, 0x20)) | dict(enumerate(_UPPER_HALF, 0xA0))

_PRIVATE_USE = {0xF000 + code: ord(sign) for code, sign in _BY_CODE.items()}
# The font has no Latin letters, so one that is reported is a raw code. ×, ÷, ¬ and the like may be truly meant.
_RAW = {code: ord(sign) for code, sign in _BY_CODE.items() if chr(code) in "£³´¸¹»" or chr(code).isalpha()}
del _RAW[ord("µ")]
SYMBOL_CODES = _PRIVATE_USE | _RAW


def is_symbol_font(name: str) -> bool:
    return name.rpartition("+")[2].lower().startswith(("symbol", "standardsym"))
