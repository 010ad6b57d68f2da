"""The parsing stage: from a chunk's text and the stack before it to its syntax."""
