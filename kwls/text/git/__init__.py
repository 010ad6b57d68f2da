"""What git knows about a folder: its repository, and which of its files are ignored."""
