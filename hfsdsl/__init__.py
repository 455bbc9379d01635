"""Plan a batch plant from a short text file."""
