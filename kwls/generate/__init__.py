"""Files that are made from a grammar: its manual, highlighting, drawings and a VS Code extension."""
