import pytest

from extractors.reading import read_document
from fixtures.awkward import save


@pytest.fixture
def read(tmp_path):
    """Reads a PyMuPDF document, or bytes, by way of a file."""
    return lambda content, name="file.pdf", **options: read_document(save(content, tmp_path / name), **options)
