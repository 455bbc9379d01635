"""Text to statements: scanning, parsing, includes, and what to say when these fail."""
