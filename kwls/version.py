"""Apart from the package's own module, which imports the server, so that the server can import it."""

VERSION = "0.1.0"
