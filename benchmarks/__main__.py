"""python -m benchmarks [SECTION ...] --data DIR"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import record as records
from benchmarks.bench import ROOT, Bench, Failure
from benchmarks.instances import DataError
from benchmarks.section import Case, Section, spread
from benchmarks.sections import SECTIONS

README = ROOT / "README.md"
COMPILING_SECONDS = 600


def main(argv: list[str]) -> int:
    parser = _parser()
    args = parser.parse_args(argv)
    if args.time_scale <= 0:
        parser.error("--time-scale must be above 0")
    if args.page and not args.page.is_file():
        parser.error(f"there is no page {args.page}")
    try:
        work = [_chosen(parser, text, args.data) for text in args.sections or SECTIONS]
    except DataError as error:
        parser.error(str(error))

    for section, _, cases in work:
        print(f"{section.name:10} {len(cases):2} rows {_minutes(cases, args):5.1f} min at most")
    print(f"{'in all':18} {sum(_minutes(cases, args) for *_, cases in work):5.1f} min at most")
    if args.list:
        return 0
    with TemporaryDirectory() as folder:
        bench = Bench(Path(folder), args.time_scale)
        bench.process(sys.executable, "-m", "compileall", "-q", str(ROOT / "hfsdsl"))
        bench.process(sys.executable, "-m", "hfsdsl.search.compiling", seconds=COMPILING_SECONDS)
        complete = [_measure(bench, args, *entry) for entry in work]
    return 0 if all(complete) else 1


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="python -m benchmarks",
        description="Measures hfsdsl beside its peers, and rewrites the performance page's tables.",
    )
    add = parser.add_argument
    add(
        "sections",
        nargs="*",
        metavar="SECTION[:N]",
        help=f"{', '.join(SECTIONS)} (default: all); with :N, only N evenly spread rows",
    )
    add("--data", type=Path, metavar="DIR", help="the public instances")
    add("--list", action="store_true", help="only say how long each section takes")
    add("--resume", action="store_true", help="keep the rows already measured at this commit")
    add("--time-scale", type=float, default=1.0, metavar="X", help="multiply every time limit")
    add("--page", type=Path, help="a copy of the page to rewrite instead")
    add("--results", type=Path, default=ROOT / "build/benchmarks", help="where rows are saved")
    return parser


def _chosen(
    parser: ArgumentParser, text: str, data: Path | None
) -> tuple[Section, int, list[Case]]:
    """The section, how many cases it has, and those to measure."""
    name, colon, count = text.partition(":")
    if name not in SECTIONS:
        parser.error(f"no section is called {name!r}; there are {', '.join(SECTIONS)}")
    if colon and not (count.isdecimal() and int(count)):
        parser.error(f"write {name}:N, with N a whole number above 0")
    section = SECTIONS[name]
    if section.needs_data and data is None:
        parser.error(f"the section {name} needs --data DIR")
    cases = section.cases(data or Path())
    return section, len(cases), spread(cases, int(count) if colon else None)


def _minutes(cases: list[Case], args: Namespace) -> float:
    scale: float = args.time_scale
    return scale * sum(case.seconds for case in cases) / 60


def _measure(
    bench: Bench, args: Namespace, section: Section, total: int, cases: list[Case]
) -> bool:
    """Says whether every row was measured. One that fails does not stop the others."""
    names = [case.name for case in cases]
    record = records.Record(total, names, args.time_scale, records.commit(), records.machine())
    saved = args.results / f"{section.name}.json"
    if args.resume:
        record.resume(saved)
    for case in cases:
        if case.name not in record.rows:
            print(f"{section.name}: {case.name}", file=sys.stderr)
            try:
                record.rows[case.name] = case.measure(bench)
            except Failure as failure:
                print(f"{section.name}: {case.name} failed: {failure}", file=sys.stderr)
        record.save(saved)
        records.rewrite(args.page or ROOT / section.page, section, record)
    if not args.page:
        records.rewrite_headlines(README, section, record)
    print(f"\n{records.table(section, record)}", flush=True)
    return len(record.rows) == len(cases)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
