"""Every house style, end to end: the truth is what the generator printed."""

import pytest

from fixtures import producers
from fixtures.generate import make_file
from fixtures.styles import load_style, style_names
from pipeline import check_file

# A browser or a word processor takes seconds to start, so their styles get one ship.
CASES = [(style, 11, None) for style in style_names()] + [
    (style, 12, "exceeds") for style in style_names() if load_style(style).PRODUCER not in producers.PROGRAMS
]


def values_in(report, names):
    """The truth has None for a value that the file gives as absent."""
    return {name: report.stated[name].value if name in report.stated else None for name in names}


@pytest.mark.parametrize(("style", "seed", "fault"), CASES)
def test_a_style_is_read_and_judged(tmp_path, style, seed, fault):
    if not producers.installed(load_style(style).PRODUCER):
        pytest.skip(f"{load_style(style).PRODUCER} is not installed")
    truth = make_file(tmp_path / "ship.pdf", style=style, seed=seed, fault=fault)
    report = check_file(tmp_path / "ship.pdf")
    assert values_in(report, truth["stated"]) == pytest.approx(truth["stated"])
    assert report.verdict == truth["verdict"]


@pytest.mark.parametrize("style", ["one_page", "drawing_office", "designer_memo"])
def test_no_figure_of_an_appendix_displaces_the_ships_own(tmp_path, style):
    truth = make_file(tmp_path / "ship.pdf", style=style, seed=21, fault=None, appendix=25)
    report = check_file(tmp_path / "ship.pdf")
    assert values_in(report, truth["stated"]) == pytest.approx(truth["stated"])
    assert report.verdict == "pass"
