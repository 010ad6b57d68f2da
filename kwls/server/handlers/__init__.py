"""The requests and notifications that kwls answers. Each module has one `Group` of them."""
