"""One module for each editor feature: plain functions over a workspace, with no protocol types."""
