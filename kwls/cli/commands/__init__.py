"""Each command is the `command` of the module that has its name."""
