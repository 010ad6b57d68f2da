"""What the editor shows beside the text: hover, signature help and inlay hints."""
