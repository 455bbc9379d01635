"""Timetabling: exact times for work whose units, crews and sequences are given.

`graph` turns a plan into activities and the precedences between them (`precedence`), with those for
people and tools from `shared_resources` and those for materials from `stock`. `earliest` pushes the
activities as early as they can be, `latest` pulls them as late, and both keep to the hours and
forbidden windows in `windows`. Each push has a reason, which the reports put into words.
"""
