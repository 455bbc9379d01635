"""What `hfsdsl.sweep` returns."""

from dataclasses import dataclass

from hfsdsl.api import arguments
from hfsdsl.sweeping.scenarios import ScenarioTable


@dataclass(frozen=True)
class Sweep(ScenarioTable):
    """The scenarios in the order of their values, the last name changing fastest."""

    def write(self, path: arguments.FilePath) -> None:
        """Writes a .csv, .xlsx, .html or .json file, whole or not at all."""
        from hfsdsl.sweeping.reports.files import write_sweep

        write_sweep(self, arguments.path(path, "the output"))
