"""Each kind of supporting document against the technical file, loose and bound in."""

import pytest

from fixtures import supporting as forms
from pipeline import Correction, check_file
from tests.reading.drafts import messages, serious

SISTER = (("Name of ship", "NORDRE ALV"), ("IMO number", "9176187"))


@pytest.fixture(params=["loose", "bound"])
def checked(request, tmp_path):
    def check(*documents, own=None, **options):
        files = (own or forms.technical_file(), *documents)
        files = (forms.bound(*files),) if request.param == "bound" else files
        return check_file(forms.write_folder(tmp_path / "ship", *files), **options)

    return check


def statuses(report):
    return {datum.quantity: datum.status for datum in report.primary_data}


def test_documents_that_agree_confirm_the_primary_data(checked):
    kinds = {
        "dwt": forms.booklet,
        "eiapp": forms.eiapp,
        "omm": forms.manual,
        "nox": forms.engine_test,
        "nox_ae": forms.auxiliary_test,
        "trial": forms.trial,
        "iee": forms.iee,
    }
    report = checked(*(form() for form in kinds.values()))
    assert (report.verdict, report.technical_file) == ("pass", "0.pdf")
    assert [entry.kind for entry in report.documents] == ["technical_file", *kinds]
    assert report.documents[0].pages == (1, 2)
    wanted = ("dwt", "mcr_me", "mcr_lim", "sfc_me", "sfc_ae", "v_ref", "attained", "required")
    assert {name: statuses(report)[name] for name in wanted} == dict.fromkeys(wanted, "confirmed")
    assert {value.document for value in report.stated.values()} == {"0.pdf"}


DIFFERENCES = {
    "the tropical deadweight": (lambda: forms.booklet("77,900", "80,000"), "dwt", "77,900 t", "Tropical"),
    "long tons": (lambda: forms.deadweight_certificate("81,284", "80,000"), "dwt", "81,284 t", "another unit"),
    "the parent's rating": (lambda: forms.eiapp("8,600", "9,000"), "mcr_me", "8,600 kW", "Parent"),
    "another limit": (lambda: forms.manual("6,250"), "mcr_lim", "6,250 kW", ""),
    "another rating in the manual": (lambda: forms.manual(rating="9,400"), "mcr_me", "9,400 kW", ""),
    "measured SFC": (
        lambda: forms.engine_test((175.0, 171.0, 174.0, 181.0), (172.0, 168.0, 171.0, 178.0)),
        "sfc_me",
        "173.4 g/kWh",
        "measured values",
    ),
    "SFC at 75%, in sheets": (
        lambda: forms.engine_test((174.0, 170.4, 175.4, 181.0), (177.0, 173.0, 178.0, 184.0), in_sheets=True),
        "sfc_me",
        "174.3 g/kWh",
        "75% load",
    ),
    "SFC_AE at 75%": (lambda: forms.auxiliary_test(205.5, 200.0), "sfc_ae", "205.5 g/kWh", "75% load"),
    "the faster run": (lambda: forms.trial("14.70", "15.00"), "v_ref", "14.70 kn", "single run"),
    "another attained index": (lambda: forms.iee(attained="2.95"), "attained", "2.95", ""),
    "another required index": (lambda: forms.iee(required="3.61"), "required", "3.61", ""),
}


@pytest.mark.parametrize("case", DIFFERENCES)
def test_a_difference_is_one_error_that_cites_both_documents(checked, case):
    form, quantity, certified, slip = DIFFERENCES[case]
    report = checked(form())
    assert serious(report) == [("error", quantity)]
    finding = report.findings[0]
    assert finding.code == "document-differs"
    assert certified in finding.message
    assert slip in finding.message
    assert len({(each.document, each.page) for each in finding.evidence}) == 2
    assert "With the document's figure" in finding.effect
    assert statuses(report)[quantity] == "differs"


def test_the_effect_is_the_index_with_the_certified_value(checked):
    # 3,009,126 g/h over 77,900 t at 13.086 kn, and 0.8 × 961.79 × 77,900^−0.477.
    effect = checked(forms.booklet("77,900")).findings[0].effect
    assert "attained EEXI is 2.95" in effect
    assert "required EEXI is 3.57" in effect


def test_a_certificate_that_follows_from_the_right_deadweight_is_no_second_error(checked):
    assert serious(checked(forms.booklet("77,900"), forms.iee("2.95", "3.57"))) == [("error", "dwt")]


def test_rounding_is_no_difference(checked):
    assert checked(forms.booklet("80,000.4"), forms.iee("2.874", "3.5")).verdict == "pass"


def test_a_certificate_is_for_one_of_two_engines(checked):
    report = checked(forms.eiapp("4,500"), forms.manual("3,000", "4,500"), own=forms.technical_file(engines=2))
    assert (report.verdict, statuses(report)["mcr_me"]) == ("pass", "confirmed")


def test_an_auxiliary_engines_certificate_says_nothing_of_the_main_engine(checked):
    report = checked(forms.eiapp("800", "900", serial="77120", cycle="D2"))
    assert (report.verdict, report.documents[1].kind, statuses(report)["mcr_me"]) == ("pass", "eiapp_ae", "on_trust")


def test_a_trial_in_ballast_neither_confirms_nor_accuses(checked):
    report = checked(forms.trial("15.90", "16.30", condition="Ballast"))
    assert (report.verdict, statuses(report)["v_ref"]) == ("pass", "on_trust")


@pytest.mark.parametrize(
    "form",
    [
        lambda: forms.booklet("77,900", ship=SISTER),
        lambda: forms.booklet(ship=SISTER),
        lambda: forms.booklet(ship=SISTER[:1]),
        lambda: forms.booklet(ship=[("Hull no.", "H-2211")]),
        lambda: forms.eiapp("8,600", serial="KX4502"),
    ],
)
def test_another_ships_document_is_review_and_proves_nothing(checked, form):
    report = checked(form())
    assert serious(report) == [("review", None)]
    assert report.findings[0].code == "another-ships-document"
    assert set(statuses(report).values()) == {"on_trust"}


def test_a_renamed_ship_is_known_by_her_hull_number(checked):
    report = checked(forms.booklet(ship=[("Name of ship", "OLD NAME"), ("Hull no.", "2210")]))
    assert (report.verdict, statuses(report)["dwt"]) == ("pass", "confirmed")


def test_a_title_that_we_do_not_know_leaves_the_kind_to_the_content(checked):
    report = checked(forms.booklet("77,900", title="Hydrostatische Angaben"))
    assert (report.documents[1].kind, serious(report)) == ("dwt", [("error", "dwt")])


@pytest.mark.parametrize(("certified", "verdict"), [(80000.0, "pass"), (77900.0, "fail")])
def test_a_document_without_its_figure_waits_for_the_reviewer(checked, tmp_path, certified, verdict):
    report = checked(forms.document("Deadweight Certificate", forms.table(*forms.SHIP)))
    assert (serious(report), report.findings[0].settle) == ([("review", "dwt")], "--set certified_dwt=VALUE")
    corrections = [Correction(name="certified_dwt", value=certified)]
    assert check_file(tmp_path / "ship", corrections=corrections).verdict == verdict


def test_what_is_missing_is_a_note(checked):
    report = checked(forms.booklet())
    notes = {finding.code: finding.message for finding in report.findings}
    assert report.verdict == "pass"
    assert "onboard management manual" in notes["document-missing"]
    assert "stability booklet" not in notes["document-missing"]
    assert "Energy-saving equipment" in notes["content-missing"]
    pages = {content.item: content.page for content in report.contents}
    assert (pages["Limited MCR"], pages["Attained index and its calculation"]) == (1, 2)


@pytest.mark.ocr
def test_a_scanned_document_is_read(tmp_path):
    folder = forms.write_folder(tmp_path / "ship", forms.technical_file(), forms.scanned(forms.manual("6,250")))
    report = check_file(folder)
    assert serious(report) == [("error", "mcr_lim")]
    assert "1.pdf, page 1" in messages(report)


def test_the_certifying_page_of_a_long_booklet_is_found(tmp_path):
    filler = forms.document("Righting levers", "<p>Heel and lever of this condition are listed for each tank.</p>")
    cover = forms.document("Trim and Stability Booklet", forms.table(*forms.SHIP))
    long = forms.bound(cover, *[filler] * 15, forms.booklet("77,900", title="Load lines"), *[filler] * 5)
    report = check_file(forms.write_folder(tmp_path / "ship", forms.technical_file(), long))
    assert serious(report) == [("error", "dwt")]
    assert (report.findings[0].evidence[1].page, report.documents[1].pages) == (17, (1, 22))


def test_an_engines_test_is_known_under_any_title(checked):
    report = checked(forms.engine_test((175.0, 171.0, 174.0, 181.0), (177.0, 173.0, 176.0, 183.0), title="Form 6"))
    assert (report.documents[1].kind, serious(report)) == ("nox", [("error", "sfc_me")])


@pytest.mark.parametrize(("limit", "found"), [("6,250", [("review", "mcr_lim")]), ("6,000", [])])
def test_a_document_of_no_known_kind_confirms_nothing_and_accuses_nobody(tmp_path, limit, found):
    protocol = forms.document("Protocol 12", forms.table(*forms.SHIP, ("Limited MCR", f"{limit} kW")))
    report = check_file(forms.write_folder(tmp_path / "ship", forms.technical_file(), protocol))
    assert (report.documents[1].kind, serious(report)) == ("other", found)
    assert statuses(report)["mcr_lim"] != "confirmed"


def test_documents_may_be_bound_in_before_the_technical_file(tmp_path):
    whole = forms.bound(forms.iee(), forms.manual("6,250"), forms.technical_file(), forms.booklet())
    report = check_file(forms.write_folder(tmp_path / "ship", whole))
    assert [(each.code, each.quantity) for each in report.findings if each.severity != "note"] == [
        ("document-differs", "mcr_lim")
    ]
    pages = {entry.kind: entry.pages for entry in report.documents}
    assert pages == {"iee": (1, 1), "omm": (2, 2), "technical_file": (3, 4), "dwt": (5, 5)}


@pytest.mark.ocr
def test_the_certifying_page_of_a_long_scan_is_found_by_its_head(tmp_path):
    filler = [
        forms.document(f"Righting lever curve {n}", "<p>Heel and lever of this case.</p>") for n in "ABCDEFGHIJKL"
    ]
    cover = forms.document("Trim and Stability Booklet", forms.table(*forms.SHIP))
    long = forms.scanned(forms.bound(cover, *filler, forms.booklet("77,900", title="Deadweight and load lines")))
    report = check_file(forms.write_folder(tmp_path / "ship", forms.technical_file(), long))
    assert (serious(report), report.findings[0].evidence[1].page) == ([("error", "dwt")], 14)


@pytest.mark.parametrize(("draught", "verdict"), [("14.00", "pass"), ("13.90", "review")])
def test_a_deadweight_scale_is_read_at_the_summer_draught(tmp_path, draught, verdict):
    rows = [("13.50", "77,000"), ("13.75", "78,500"), ("14.25", "81,500"), ("14.50", "83,000")]
    scale = forms.document("Deadweight scale", forms.table(("Draught (m)", "Deadweight (t)"), *rows))
    folder = forms.write_folder(tmp_path / "ship", forms.technical_file(), scale)
    assert check_file(folder, corrections=[Correction(name="draught", value=draught)]).verdict == verdict
