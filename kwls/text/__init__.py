"""Text as people save it: decoding, lines, positions and diagnostics."""
