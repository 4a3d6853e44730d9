"""The commands, flows and reports. The names in `__all__` are public, and docs/report-json.md describes them."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from extractors.vocabulary import VocabularyError
    from pipeline.core import check_file
    from pipeline.corrections import CorrectionError
    from verify.report import Correction, Report

__all__ = ["Correction", "CorrectionError", "Report", "VocabularyError", "check_file"]

_HOMES = {
    "Correction": "verify.report",
    "CorrectionError": "pipeline.corrections",
    "Report": "verify.report",
    "VocabularyError": "extractors.vocabulary",
    "check_file": "pipeline.core",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `eexi calc` and the audit's parent process do not load the extractors.
    if name in _HOMES:
        return getattr(importlib.import_module(_HOMES[name]), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
