"""The build hook that compiles the search's kernels into the wheel."""

import platform
import subprocess
import sys
import sysconfig
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")


class CompileSearch(BuildHookInterface[Any]):
    """If the kernels cannot be compiled, the wheel goes without them and uses plain Python."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._folder = TemporaryDirectory()
        if version == "editable":
            self._compile()
            return
        library = Path(self._folder.name, f"libsearch{SUFFIX}")
        if self._compile(str(library)):
            build_data["force_include"][str(library)] = f"hfsdsl/search/native/{library.name}"
            # The library does not link to Python, so one wheel serves every version of it.
            build_data.update(pure_python=False, tag=f"py3-none-{_platform_tag()}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._folder.cleanup()

    def _compile(self, *file: str) -> bool:
        command = [sys.executable, "-B", "-m", "hfsdsl.search.compiling", *file]
        has_failed = subprocess.run(command, cwd=self.root).returncode
        if has_failed:
            self.app.display_warning("The search was not compiled, and will be much slower.")
        return not has_failed


def _platform_tag() -> str:
    if sys.platform == "darwin":
        return f"macosx_11_0_{platform.machine()}"
    return sysconfig.get_platform().replace("-", "_").replace(".", "_")
