"""`python -m hfsdsl.search.compiling [FILE]` compiles the search, unless that is done already."""

import sys
from pathlib import Path

from hfsdsl.search.native import library
from hfsdsl.search.native.compiler.program import search_program
from hfsdsl.search.native.compiler.toolchain import build
from hfsdsl.search.native.errors import BuildError


def main() -> None:
    """Builds the library where the search looks for it, or as the file that is named."""
    checked = library.is_checked()
    try:
        file = Path(sys.argv[1]) if sys.argv[1:] else library.library_file(checked=checked)
        if not _loads(file):
            build(search_program(), file, checked=checked)
            library.Library(file.resolve())
    except (BuildError, OSError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("Interrupted.")


def _loads(file: Path) -> bool:
    try:
        library.Library(file.resolve())
    except OSError:
        return False
    return True


if __name__ == "__main__":
    main()
