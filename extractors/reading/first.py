import pymupdf
from extractors.page import *
from extractors.reading.geometry import *


def read_page(page, number):
    spans = page.get_texttrace()
    words = []
    text = ""
    x0 = x1 = base = size = 0.0
    bold = False
    font = ""

    def flush():
        nonlocal text
        if text:
            words.append(Word(text, x0, base - 0.8 * size, x1, base + 0.2 * size, base, size, bold))
        text = ""

    for s in spans:
        if s["dir"][0] < 0.99 or s["type"] == 3 or s["opacity"] < 0.5:
            continue
        z = s["size"]
        for u, _, (x, y), b in s["chars"]:
            c = chr(u)
            if c.isspace():
                flush()
                continue
            if text and (abs(z - size) > 0.05 * z or abs(y - base) > 0.08 * z or not -0.3 * z < x - x1 < 0.15 * z):
                flush()
            if not text:
                x0, base, size, bold = x, y, z, "bold" in s["font"].lower()
            text += c
            x1 = b[2]
    flush()
    rules = []
    for d in page.get_cdrawings():
        for it in d["items"]:
            if it[0] == "l":
                (a, b), (c, e) = it[1:3]
                if abs(a - c) < 0.5 or abs(b - e) < 0.5:
                    rules.append(Rule(min(a, c), min(b, e), max(a, c), max(b, e)))
            elif it[0] == "re":
                a, b, c, e = move_box(it[1], IDENTITY)
                if e - b < 2.5:
                    rules.append(Rule(a, (b + e) / 2, c, (b + e) / 2))
                elif c - a < 2.5:
                    rules.append(Rule((a + c) / 2, b, (a + c) / 2, e))
                else:
                    rules += [Rule(a, b, c, b), Rule(a, e, c, e), Rule(a, b, a, e), Rule(c, b, c, e)]
    return Page(
        number,
        page.rect.width,
        page.rect.height,
        tuple(words),
        tuple(rules),
        status="read" if words else "unread",
        problem="" if words else "no text layer",
    )
