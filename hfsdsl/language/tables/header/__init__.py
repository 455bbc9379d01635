"""Where a table begins, and which of its columns holds what."""
