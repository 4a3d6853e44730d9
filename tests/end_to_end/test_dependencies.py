"""Every package that is imported is declared, and none comes only by way of another."""

import ast
import importlib.metadata
import re
import sys
import tomllib

import pytest

from tests.end_to_end.support import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
PRODUCT, TOOLS = ("pipeline", "extractors", "verify"), ("tests", "fixtures", "benchmarks")
NEEDED = [*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["dask"]]


def distribution(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")


def imported(folders):
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


@pytest.mark.parametrize(
    ("folders", "declared"),
    [(PRODUCT, NEEDED), (TOOLS, [*NEEDED, *PROJECT["optional-dependencies"]["dev"]])],
    ids=["product", "tools"],
)
def test_each_import_is_declared(folders, declared):
    providers, names = importlib.metadata.packages_distributions(), set(map(distribution, declared))
    outside = set(imported(folders)) - {*sys.stdlib_module_names, *PRODUCT, *TOOLS}
    assert {name for name in outside if names.isdisjoint(map(distribution, providers.get(name, [name])))} == set()


def test_each_dependency_has_a_lower_bound():
    assert [requirement for requirement in NEEDED if ">=" not in requirement] == []
