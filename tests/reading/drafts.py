"""One small technical file, to be drawn with a trait."""

import pymupdf

from pipeline import check_file

SIZE = 10
LABEL, VALUE, UNIT = 50, 330, 470
ROWS = (
    ("Name of ship", "GOTA ALV", ""),
    ("IMO number", "9074729", ""),
    ("Ship type", "Bulk carrier", ""),
    ("Deadweight", "80,000", "t"),
    ("Main engine MCR", "9,000", "kW"),
    ("Main engine fuel", "Diesel oil", ""),
    ("Specific fuel consumption of main engine", "170.5", "g/kWh"),
    ("Auxiliary engine fuel", "Diesel oil", ""),
    ("Specific fuel consumption of auxiliary engines", "200.0", "g/kWh"),
    ("Sea trial speed at EEDI draught", "15.00", "kn"),
    ("Sea trial power", "7,500", "kW"),
    ("Reference speed", "14.48", "kn"),
    ("Reduction factor", "20", "%"),
    ("Attained EEXI", "3.43", "g/t·nm"),
    ("Required EEXI", "3.53", "g/t·nm"),
)
WORKING = "EEXI = (6,750 × 3.206 × 170.5 + 450 × 3.206 × 200.0) / (80,000 × 14.48) = 3.43"
TYPE, MCR, SFC, REDUCTION = 2, 4, 6, 12


def baseline(row):
    return 110 + 22 * row


def width(text):
    return pymupdf.Font("helv").text_length(text, fontsize=SIZE)


def write(page, x, row, text):
    page.insert_text((x, baseline(row)), text, fontsize=SIZE)


def draft(values=None, columns=(LABEL, VALUE, UNIT), working=WORKING):
    """`values` replaces those of some rows. A column whose place is None is left out."""
    document = pymupdf.open()
    page = document.new_page()
    page.insert_text((LABEL, 80), "EEXI Technical File", fontsize=16)
    for row, (label, value, unit) in enumerate(ROWS):
        for x, text in zip(columns, (label, (values or {}).get(row, value), unit), strict=True):
            if x is not None:
                write(page, x, row, text)
    write(page, LABEL, len(ROWS) + 1, working)
    return document


def box(row, text, x=VALUE):
    return pymupdf.Rect(x, baseline(row) - 9, x + width(text), baseline(row) + 3)


def scanned(document, dpi=200):
    scan = pymupdf.open()
    for page in document:
        scan.new_page().insert_image(page.rect, pixmap=page.get_pixmap(dpi=dpi))
    return scan


def checked(content, folder, **options):
    path = folder / "file.pdf"
    path.write_bytes(content if isinstance(content, bytes) else content.tobytes())
    return check_file(path, **options)


def serious(report):
    return [(each.severity, each.quantity) for each in report.findings if each.severity != "note"]


def messages(report):
    return " ".join(finding.message for finding in report.findings)
