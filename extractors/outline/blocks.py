"""The parts of a document."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

from extractors.layout.cells import Cell, Row


class Kind(Enum):
    HEADING = auto()
    PARAGRAPH = auto()
    """Running text, or an equation with all its lines."""
    TABLE = auto()
    CONTENTS = auto()
    CHART = auto()
    FURNITURE = auto()


@dataclass(frozen=True, eq=False)
class Section:
    title: str = ""
    parent: "Section | None" = None
    is_appendix: bool = False

    def lineage(self) -> Iterator["Section"]:
        """From this section outwards."""
        section: Section | None = self
        while section is not None:
            yield section
            section = section.parent


@dataclass(frozen=True, eq=False)
class Block:
    number: int
    kind: Kind
    rows: tuple[Row, ...]
    section: Section
    caption: str = ""
    """A table's own title, or the sentence that leads up to it."""
    preamble: str = ""
    """The text that goes before a table in its section."""

    @property
    def cell(self) -> Cell:
        return self.rows[0].cells[0]

    @property
    def page(self) -> int:
        return self.rows[0].page
