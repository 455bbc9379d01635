"""What steps take up: `equipment`, operators in `teams`, `claims` on them, and `calendars`."""
