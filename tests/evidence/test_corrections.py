import pickle

import pytest

from pipeline.corrections import CorrectionError, apply_corrections, load_corrections, named_hash, parse_setting
from verify.report import Correction, Finding, Reading, Stated
from verify.submission import Submission

HASH = "ab" * 32
TOML = f'''format_version = 1
sha256 = "{HASH}"
who = "Søren, Plan approval"

[[correction]]
name = "v_ref"
value = 14.20
why = "Read from the graph at 75% × MCR."
'''


def corrected(*settings, remarks=(), **stated):
    submission = Submission("EEXI", {name.replace("__", "."): value for name, value in stated.items()}, remarks)
    return apply_corrections(submission, [parse_setting(setting) for setting in settings])


@pytest.mark.parametrize(
    ("setting", "value", "half_step"),
    [
        ("v_ref=14.2", 14.2, 0.05),
        ("V_REF = 14.20 knots", 14.2, 0.005),
        ("v_ref=14,25kn", 14.25, 0.005),
        ("f_j=0,985", 0.985, 0.0005),
        ("dwt=81 500 t", 81500, 0.5),
        ("dwt=81,500.0", 81500, 0.05),
        ("mcr_me.2=9.96 MW", 9960, 5),
        ("mcr_me=10000 PS", 7354.9875, 0.36774938),
        ("sfc_me=125 g/PS·h", 169.95270, 0.67981081),
        ("eta_gen=95%", 0.95, 0.005),
        ("reduction_factor=20 %", 20, 0.5),
        ("tank_volume.lng=600 m³", 600, 0.5),
        ("attained=4.10 g CO2/(t nm)", 4.1, 0.005),
    ],
)
def test_a_number_keeps_the_digits_typed_in_the_quantitys_own_unit(setting, value, half_step):
    (stated,) = corrected(setting)[0].stated.values()
    assert (stated.value, stated.half_step) == pytest.approx((value, half_step))


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ("csr=Yes", True),
        ("limit_permanent=false", False),
        ("ship_type=Bulk carrier", "bulk_carrier"),
        ("ice_class=ia super", "IA Super"),
        ("ice_class=none", "none"),
        ("imo_number=IMO 9074729", "9074729"),
        ("keel_date=2020-02-01", "2020-02-01"),
        ("ship_name=A = B", "A = B"),
    ],
)
def test_other_kinds_of_value(setting, value):
    (stated,) = corrected(setting)[0].stated.values()
    assert stated.value == value


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("v_ref", "not NAME=VALUE"),
        ("vref=14", "Did you mean v_ref"),
        ("v_ref=", "no value"),
        ("v_ref=nan", "takes a number"),
        ("v_ref=-3", "takes a number"),
        ("v_ref=1.2.3", "takes a number"),
        ("v_ref=14 2", "does not fit"),
        ("dwt=" + "9" * 400, "takes a number"),
        ("v_ref=14 kW", "given in kn"),
        ("mcr_me=9,960", "Write 9960 or 9.960"),
        ("dwt.2=5", "nothing after a point"),
        ("curve_speed=12", "curve_speed.1"),
        ("tank_volume.coal=5", "needs a fuel"),
        ("ship_type=tankr", "Did you mean tanker"),
        ("csr=maybe", "yes or no"),
        ("keel_date=01/02/2020", "YYYY-MM-DD"),
        ("imo_number=123", "seven digits"),
        ("accept=page-unraed", "Did you mean page-unread"),
        ("accept=exceeds-required", "Only a review finding"),
    ],
)
def test_a_bad_setting_is_refused_with_its_cause(setting, cause):
    with pytest.raises(CorrectionError, match=cause):
        parse_setting(setting)


def test_a_mended_value_is_certain_alone_and_stays_in_its_place():
    first = {"value": 142.0, "text": "142", "page": 3, "bbox": (1, 2, 3, 4), "source": "ocr", "certain": False}
    read = Stated(**first, others=(Reading(value=14.0),))
    submission, (correction,) = corrected("v_ref=13", "v_ref=14.2", v_ref=read)
    now = submission.stated["v_ref"]
    assert (now.value, now.source, now.certain, now.others) == (14.2, "correction", True, ())
    assert (now.page, now.bbox) == (3, (1, 2, 3, 4))
    assert correction == Correction(name="v_ref", value=14.2, first_read=Reading(**first))


def test_none_removes_a_value_with_all_its_engines_but_not_what_the_reviewer_gave():
    read = Stated(value=5000.0)
    submission, applied = corrected("mcr_lim.2=10", "mcr_lim=none", mcr_lim=read, mcr_lim__1=read, dwt=read)
    assert set(submission.stated) == {"dwt", "mcr_lim.2"}
    assert applied[1].first_read.value == 5000


def test_the_index_can_be_mended():
    submission, (correction,) = corrected("index=eedi")
    assert (submission.index, correction.first_read.value) == ("EEDI", "EEXI")


def test_a_remark_ends_only_with_all_the_values_that_it_asks_for():
    remark = Finding(code="x", severity="review", message="m", settle="--set dwt=1 --set gt=2")
    assert corrected("dwt=5", remarks=(remark,))[0].remarks == (remark,)
    assert corrected("dwt=5", "gt=5", remarks=(remark,))[0].remarks == ()


def test_digits_survive_the_way_to_a_worker_process():
    sent = pickle.loads(pickle.dumps(parse_setting("v_ref=14.00")))
    assert apply_corrections(Submission("EEXI", {}), [sent])[0].stated["v_ref"].half_step == pytest.approx(0.005)


def test_a_correction_built_in_python_is_checked_too():
    empty = Submission("EEXI", {})
    assert apply_corrections(empty, [Correction(name="dwt", value=81000)])[0].stated["dwt"].half_step == 0.5
    with pytest.raises(CorrectionError, match="Did you mean dwt"):
        apply_corrections(empty, [Correction(name="dwtt", value=1)])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_a_corrections_file_in_any_common_encoding(tmp_path, encoding):
    path = tmp_path / "c.toml"
    path.write_bytes(TOML.replace("\n", "\r\n").encode(encoding))
    submission, (correction,) = apply_corrections(Submission("EEXI", {}), load_corrections(path, HASH))
    assert (correction.who, correction.why) == ("Søren, Plan approval", "Read from the graph at 75% × MCR.")
    assert submission.stated["v_ref"].half_step == pytest.approx(0.005)
    assert named_hash(path) == HASH


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (HASH, "cd" * 32, "written for another file"),
        (HASH, "abab", "64 hex digits"),
        ("format_version = 1", "", "lacks the line"),
        ("format_version = 1", "format_version = 2", "this release reads 1"),
        ("who =", "# who =", "correction 1: it needs who"),
        ("why =", "# why =", "correction 1: it needs why"),
        ("value =", "valeu =", "Did you mean value"),
        ("[[correction]]", "[[corrections]]", "Did you mean correction"),
        ("14.20", "[1, 2]", "one value"),
        ("14.20", "inf", "takes a number"),
        ('"v_ref"', "“v_ref”", "line 6.*straight quotation marks"),
        ("14.20", "14,20", "not valid TOML.*line 7"),
        ("[[correction]]", '[[correction]]\nname="v_ref"\nvalue=1\nwhy="x"\n[[correction]]', "given twice"),
    ],
)
def test_a_bad_corrections_file_is_refused_with_its_cause(tmp_path, old, new, cause):
    path = tmp_path / "c.toml"
    path.write_text(TOML.replace(old, new), encoding="utf-8")
    with pytest.raises(CorrectionError, match=cause):
        load_corrections(path, HASH)


@pytest.mark.parametrize(("old", "new"), [(" = ", "\u00a0=\u00a0"), ("format_version = 1", 'format_version = "1"')])
def test_a_corrections_file_pasted_from_a_mail_or_typed_loosely_is_read(tmp_path, old, new):
    path = tmp_path / "c.toml"
    path.write_text(TOML.replace(old, new), encoding="utf-8")
    assert [(each.name, each.value) for each in load_corrections(path, HASH)] == [("v_ref", 14.2)]


@pytest.mark.parametrize("content", [None, b"", b"%PDF-1.7\n\x00\xff\xfe\x81" * 9])
def test_a_missing_empty_or_binary_corrections_file_is_named(tmp_path, content):
    path = tmp_path / "c.toml"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(CorrectionError, match=r"c\.toml"):
        load_corrections(path, HASH)
