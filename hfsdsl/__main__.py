"""Makes `python -m hfsdsl` the command line."""

from hfsdsl.cli import main

if __name__ == "__main__":
    main()
