"""Extensions for VS Code: that of kwls itself, and those that authors export for their languages."""
