"""The open buffers, and the plants that they make up."""

from hfsdsl.editors.lsp.analysis import Analysis


class Workspace:
    """Knows files by their real paths, and reads a plant again only when a file of it changes."""

    def __init__(self) -> None:
        self.buffers: dict[str, str] = {}
        self._analyses: dict[str, Analysis] = {}

    def edit(self, path: str, text: str) -> None:
        self.buffers[path] = text
        self._analyses = {p: each for p, each in self._analyses.items() if path not in each.paths}

    def reread(self) -> None:
        """Forgets all that was read, for when files have come, gone or changed on disk."""
        self._analyses.clear()

    def plants(self) -> list[Analysis]:
        """One for each open file that no other includes. A part alone may lack its names."""
        for path in self.buffers.keys() - self._analyses.keys():
            self._analyses[path] = Analysis(path, self.buffers)
        outermost: list[Analysis] = []
        for each in sorted(map(self._analyses.__getitem__, self.buffers), key=_largest_first):
            if not any(each.path in other.paths for other in outermost):
                outermost.append(each)
        return outermost

    def plant_with(self, path: str) -> Analysis:
        return next(each for each in self.plants() if path in each.paths)


def _largest_first(analysis: Analysis) -> int:
    return -len(analysis.paths)
