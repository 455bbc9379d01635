"""python -m benchmarks.ablation PART[,PART...] solve PLANT ..."""

import sys

from benchmarks.ablation.parts import leave_out, read_parts

if __name__ == "__main__":
    parts = read_parts()
    names = [name for name in sys.argv.pop(1).split(",") if name] if sys.argv[2:] else None
    if names is None or not parts.keys() >= set(names):
        sys.exit(f"usage: {__doc__}\nThe parts are {', '.join(parts)}.")
    leave_out([parts[name] for name in names])

    from hfsdsl.cli import main

    main()
