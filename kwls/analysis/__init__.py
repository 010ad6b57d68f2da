"""From texts to diagnostics, a line at a time. docs/architecture.md explains how the parts fit."""
