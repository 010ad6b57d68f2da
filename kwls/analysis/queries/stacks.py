"""What is open at a line, read from the stacks that the chunks remember. The document must be settled."""

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.stack import OpenStatement, under_drift
from kwls.grammar.terms import Bindings
from kwls_parsers.keywords import Frame


def stack_at(document: Document, number: int) -> Frame:
    """That before the line. For a line that continues a chunk, that after the chunk."""
    index = document.file.chunk_index_at(number)
    entry = document.chunks[index + (document.chunks[index].line is not document.lines[number])].entry
    assert entry is not None
    return under_drift(entry)


def bindings_of(document: Document, note: OpenStatement) -> Bindings:
    """The values of an open statement's affix variables."""
    return document.tables.bindings_at(note.bindings) if note.bindings else {}
