"""The solving stage: infers affixes from the constraints that checking leaves."""
