"""The manual of a language, as one HTML page."""
