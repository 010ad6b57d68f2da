"""Formatting from the grammar alone. Only blanks change, and never a line break."""

from kwls.features.formatting.edits import format_document, format_lines, format_on_enter, formatting_steps
from kwls.features.formatting.nesting import Step

__all__ = ["Step", "format_document", "format_lines", "format_on_enter", "formatting_steps"]
