"""Shifts, calendars, time zones and windows of time. Begin with `timeline.py`."""
