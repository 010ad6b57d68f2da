"""The values that the stages share. Nothing here does any analysis."""
