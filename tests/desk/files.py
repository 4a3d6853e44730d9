"""Small invented submissions of one bulk carrier, and its index by plain arithmetic."""

import contextlib
from pathlib import Path

import pymupdf

from fixtures.graphs import ship
from pipeline import check_file
from tests.audit.archive import audit

V_REF, DWT = 13.27, 82_000


def attained(dwt=DWT, v_ref=V_REF):
    return 3.206 * (0.83 * 7000 * 170 + 0.05 * 10_000 * 200) / (dwt * v_ref)


def pdf(*pages, **saving):
    with pymupdf.open() as document:
        for lines in pages:
            document.new_page().insert_text((60, 80), lines, fontsize=10, lineheight=1.8)
        return document.tobytes(no_new_id=True, **saving)


def technical_file(*replacements, **saving):
    """Its V_ref has no basis, which is for review. The data are on page 1, and the calculation on page 2."""
    text = "\n".join(ship.text(V_REF))
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    lines = text.splitlines()
    return pdf(lines[:-5], lines[-5:], **saving)


def without_a_known_label():
    """The deadweight is printed under a word that the reader does not know."""
    return technical_file(("Deadweight:", "Burthen:"))


def audited(folder, **options):
    """Audits `archive` into `out`, by relative paths as a user types them."""
    with contextlib.chdir(folder):
        audit([Path("archive")], Path("out"), check=check_file, **options)


def certificate(dwt=DWT):
    return pdf(
        ["Deadweight Certificate", "Ship name: Graph Trader", "IMO number: 9074729", f"Summer deadweight: {dwt} t"]
    )
