"""The commands, flows and reports. `check_file` is the public function."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pipeline.core import check_file

__all__ = ["check_file"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `eexi calc` and the audit's parent process load no PDF library.
    if name == "check_file":
        from pipeline.core import check_file

        return check_file
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
