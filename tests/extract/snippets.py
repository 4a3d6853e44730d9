import pytest

from extractors.extract import extract
from extractors.page import Document
from extractors.vocabulary import load_vocabulary


def stated_in(text, vocabulary=None):
    return extract(Document(text=text), load_vocabulary(vocabulary)).submission.stated


def assert_reads(text, expected):
    """Each value is read, is certain and has no rival; None means that it is not read at all."""
    stated = stated_in(text)
    read = {name: stated[name].value if name in stated else None for name in expected}
    assert read == {
        name: pytest.approx(value) if type(value) in (int, float) else value for name, value in expected.items()
    }
    for name in expected.keys() & stated.keys():
        assert stated[name].certain, name
        for other in stated[name].others:
            assert other.value == stated[name].value or other.value == pytest.approx(stated[name].value, rel=2e-3), name
