"""V_ref read off a speed-power graph. Imported only for a file that gives its speed no other basis."""

from extractors.graphs.basis import with_graph

__all__ = ["with_graph"]
