"""What one cell says: a number, a date, a unit of measure or a name."""
