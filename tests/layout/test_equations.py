import pytest

from tests.layout.sketches import across, put, rows_of, texts_of

LEAD = put("V =", 100, 200)
RATIO = put("7470", 125, 193) + across(124, 146, 197) + put("7486", 125, 207)
THIRD = put("1", 153, 184, 6) + across(152.5, 156.5, 185.5) + put("3", 153, 191, 6)


def pieces(signs, x):
    return [word for n, sign in enumerate(signs) for word in put(sign, x, 193 + 8 * n)]


CASES = {
    "a subscript in the denominator": (
        [LEAD, put("12", 130, 193), across(116, 156, 197), put("f", 126, 211), put("ref", 131, 214, 7)],
        "V = (12)/(f_ref)",
    ),
    "tall brackets and a stacked exponent": (
        [LEAD, put("[", 118, 206), RATIO, put("]", 147, 206), THIRD, put("= 14", 160, 200)],
        "V = [(7470)/(7486)]^(1/3) = 14",
    ),
    "brackets built of pieces": (
        [LEAD, pieces("⎡⎢⎣", 118), RATIO, pieces("⎤⎥⎦", 147), THIRD],
        "V = [(7470)/(7486)]^(1/3)",
    ),
    "an exponent high on its bracket": (
        [LEAD, put("(", 118, 200), RATIO, put(")", 147, 200), put("1/3", 152, 186, 7)],
        "V = ((7470)/(7486))^(1/3)",
    ),
    "a negative exponent": ([LEAD, put("500", 116, 200), put("-0.477", 131, 196, 7)], "V = 500^-0.477"),
    "a square root": ([LEAD, put("√", 116, 191), across(121, 142, 191), put("9.81", 121, 200)], "V = √(9.81)"),
    "a cube root of a fraction": (
        [LEAD, put("3", 117, 194, 6), put("√", 118, 207), across(123, 147, 183), RATIO],
        "V = ((7470)/(7486))^(1/3)",
    ),
    "the limits of a sum": (
        [LEAD, put("n", 119, 187, 6), put("∑", 116, 201, 16), put("i=1", 116, 211, 6), put("P", 127, 200)],
        "V = Σ P",
    ),
    "a fraction in a fraction": (
        [
            LEAD,
            put("1 +", 118, 189) + put("20", 135, 184, 7) + across(133, 145, 186) + put("100", 134, 193, 7),
            across(116, 147, 197) + put("5", 129, 207),
        ],
        "V = (1 + (20)/(100))/(5)",
    ),
    "a unit set as a fraction": (
        [LEAD, put("4.1", 116, 200), put("g", 140, 193), across(132, 153, 197), put("t·nm", 132, 207)],
        "V = 4.1 g/(t·nm)",
    ),
    "a bar far from its equals sign": (
        [LEAD, put("2×3", 230, 193), across(150, 330, 197), put("4", 235, 207)],
        "V = (2×3)/(4)",
    ),
    "a numerator of two lines": (
        [LEAD, put("2 × 3", 125, 181), put("+ 4 × 5", 120, 193), across(116, 156, 197), put("6", 133, 207)],
        "V = (2 × 3 + 4 × 5)/(6)",
    ),
}


@pytest.mark.parametrize(("parts", "expected"), CASES.values(), ids=CASES)
def test_an_equation_is_one_cell(parts, expected):
    assert texts_of(*parts) == [expected]


def test_every_figure_of_an_equation_keeps_its_word():
    [row] = rows_of(*CASES["tall brackets and a stacked exponent"][0])
    [cell] = row.cells
    assert all(cell.text[mark.start : mark.end] == mark.word.text for mark in cell.marks)
    assert {"7470", "7486", "1", "3"} <= {mark.word.text for mark in cell.marks}


def test_an_underlined_result_is_no_numerator():
    assert texts_of(LEAD, put("3.44", 116, 200), across(116, 136, 201.5), put("next", 116, 213)) == ["V = 3.44", "next"]


def test_the_rule_over_a_total_is_no_fraction_bar():
    parts = (
        put("Pumps", 50, 193),
        put("120", 200, 193),
        across(198, 217, 197),
        put("Total", 50, 208),
        put("450", 200, 208),
    )
    assert texts_of(*parts) == ["Pumps | 120", "Total | 450"]
