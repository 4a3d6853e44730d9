import pytest

from extractors.reading import read_document
from fixtures.awkward import save


@pytest.fixture
def read(tmp_path):
    """Reads a PyMuPDF document, or bytes, by way of a file."""
    return lambda content, name="file.pdf", **options: read_document(save(content, tmp_path / name), **options)


@pytest.fixture(autouse=True)
def one_engine(monkeypatch):
    """Results must not depend on what is installed. Tests of the second engine switch it back on."""
    monkeypatch.setenv("EEXI_TESSERACT", "0")
