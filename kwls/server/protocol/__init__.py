"""The protocol without a workspace: messages, their parameters, columns and URIs."""
