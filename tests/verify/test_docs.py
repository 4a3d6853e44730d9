"""The reference pages say what the code does."""

import re
from pathlib import Path

from verify import RULES_VERSION
from verify.codes import CODES
from verify.rules import sources

ROOT = Path(__file__).parents[2]


def rows(page):
    lines = (ROOT / "docs" / page).read_text(encoding="utf-8").splitlines()
    return [tuple(cell.strip() for cell in line.strip("|").split("|")) for line in lines if line.startswith("|")]


def product_source():
    paths = (path for package in ("verify", "extractors", "pipeline") for path in (ROOT / package).rglob("*.py"))
    return "\n".join(path.read_text(encoding="utf-8") for path in paths if path.name != "codes.py")


def test_every_finding_code_is_documented_as_it_is_defined():
    documented = [row for row in rows("findings.md") if len(row) == 4 and row[0].startswith("`")]
    defined = [(f"`{name}`", code.severities, code.meaning, code.action) for name, code in CODES.items()]
    assert sorted(documented) == sorted(defined)


def test_the_codes_in_use_are_the_codes_that_are_defined():
    source = product_source()
    literal = set(re.findall(r'(?:\bcode=|\bfinding\(\s*|\bRemark\(\s*)"([a-z-]+)"', source))
    assert literal - CODES.keys() == set()
    # The code of a file that is not judged is made from its verdict.
    assert [name for name in CODES if not re.search(f'"{name.replace("-", "[-_]")}"', source)] == []


def test_every_rule_is_documented_with_its_tag():
    rules = [rule for rule in vars(sources).values() if isinstance(rule, sources.Rule) and rule is not sources.AS_GIVEN]
    documented = [row for row in rows("rules.md") if row[0].startswith(("MEPC", "MARPOL", "IACS", "Our own choice"))]
    assert {(rule.citation, rule.tag, rule.witnesses) for rule in rules} == set(documented)
    assert RULES_VERSION in (ROOT / "docs" / "rules.md").read_text(encoding="utf-8")
