"""What the server knows of one client, and the work that it does between messages."""
