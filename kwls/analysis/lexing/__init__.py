"""The lexing stage: from edits of the text to the chunks that they change."""
