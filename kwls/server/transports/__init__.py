"""The ways in which bytes get to and from a client."""
