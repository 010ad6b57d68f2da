"""The reference manual of a language, as one HTML page."""
