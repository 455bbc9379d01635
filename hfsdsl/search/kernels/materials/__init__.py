"""Kernels for stock, shared batches and orders that wait for others.

Before a step is placed, `pulling` names the job that has to go first, and `availability` and
`serving` say when it may start. Afterwards `ledger` and `drawing` book what it makes and draws, and
ask for `right_shifts` of earlier steps. `levels` holds the finished timetable to the room.
"""
