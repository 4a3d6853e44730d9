from fixtures.awkward import ROWS

VALUES = [value for _, value, _ in ROWS]


def texts(words):
    return [word.text for word in words]


def word(page, text):
    [found] = [word for word in page.words if word.text == text]
    return found


def numbers(page):
    """The certain words that hold a digit, from top to bottom."""
    found = [word for word in page.words if word.certain and any(sign.isdigit() for sign in word.text)]
    return texts(sorted(found, key=lambda word: (round(word.baseline / 8), word.x0)))


def shown_centre(page, text):
    x0, y0, x1, y1 = page.shown_box(word(page, text)[1:5])
    return (x0 + x1) / 2, (y0 + y1) / 2
