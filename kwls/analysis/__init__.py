"""From texts to diagnostics, a chunk at a time. docs/architecture.md explains the stages and their terms."""
