"""Plans and plants for people and other programs: terminal, JSON, HTML, SVG, CSV and xlsx.

Start with `files`, which picks a format by a path's suffix. Each format has a folder. All take
their figures from `analysis` and their words from `formatting`.
"""
