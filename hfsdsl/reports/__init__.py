"""Plans and plants for people and other programs: terminal, JSON, HTML, SVG, CSV and xlsx."""
