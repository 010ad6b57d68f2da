"""Editor support for grammar files, from what the reader of the notation records as it goes."""
