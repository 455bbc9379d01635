"""Names, numbers and durations as people read them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import count, groupby

# Controls, line separators, direction overrides, and what XML or UTF-8 cannot hold.
_UNSAFE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]",
)
_PLACE = re.compile(r"(.+)\.([1-9][0-9]{0,8})")


def printable(text: str) -> str:
    """The text with every character that a terminal or a file would act on spelled out."""
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def number(value: Fraction | float, decimals: int = 3) -> str:
    """With thousands marked, and without trailing zeros."""
    text = f"{float(value):,.{decimals}f}"
    text = text.rstrip("0").rstrip(".") if decimals else text
    return "0" if text == "-0" else text


def decimal(value: Fraction | float) -> str:
    """For programs: without marks for thousands, and without an exponent."""
    return f"{float(value):.9f}".rstrip("0").rstrip(".")


def portions_text(portions: Iterable[tuple[str, Fraction | float]]) -> str:
    """What a shared batch gives each order, in one cell."""
    return ", ".join(f"{order}: {decimal(amount)}" for order, amount in portions)


def duties_text(duties: Iterable[tuple[str, float, float, Fraction | float]]) -> str:
    """Each person's start, end and share, in one cell."""
    return ", ".join(
        f"{name}: {decimal(start)}..{decimal(end)} at {percent(share)}"
        for name, start, end, share in duties
    )


def percent(share: Fraction | float, decimals: int = 1) -> str:
    return f"{number(100 * share, decimals)}%"


def round_numbers() -> Iterator[int]:
    return (digit * 10**power for power in count() for digit in (1, 2, 5))


def duration(seconds: int) -> str:
    """To the nearest minute, or to the second below ten minutes."""
    if seconds < 600:
        parts = zip(divmod(seconds, 60), ("min", "s"), strict=True)
    else:
        parts = zip(divmod((seconds + 30) // 60, 60), ("h", "min"), strict=True)
    return " ".join(f"{amount:,} {unit}" for amount, unit in parts if amount) or "0 min"


def first_few(names: Sequence[str], most: int) -> str:
    """The first few names, and how many more there are."""
    if len(names) <= most + 1:
        return ", ".join(names)
    return f"{', '.join(names[:most])} and {len(names) - most:,} more"


def crew_names(crew: Iterable[str]) -> str:
    """With a pool's numbered places in runs: `Ana, packers.1-3, 7`."""
    parts = []
    places: dict[str, list[int]] = {}
    for name in crew:
        if place := _PLACE.fullmatch(name):
            places.setdefault(place[1], []).append(int(place[2]))
        else:
            parts.append(name)
    parts += [f"{pool}.{', '.join(runs(numbers))}" for pool, numbers in places.items()]
    return ", ".join(parts)


def runs(numbers: Iterable[int]) -> list[str]:
    """Consecutive numbers joined, as in `1-3` and `7`."""
    grouped = groupby(enumerate(sorted(numbers)), key=lambda pair: pair[1] - pair[0])
    found = ([value for _, value in run] for _, run in grouped)
    return [f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in found]


def short_codes(names: Iterable[str]) -> dict[str, str]:
    """A different code of a few characters for each name: `SA1` for `Shampoo_A1`."""
    codes: dict[str, str] = {}
    taken: set[str] = set()
    clashes = 0
    for name in names:
        code = stem = _initials(name)
        if code in taken and name[:3].isalnum():
            code = name[:3]
        while code in taken:
            clashes += 1
            code = f"{stem[:2]}~{clashes}"
        codes[name] = code
        taken.add(code)
    return codes


def _initials(name: str) -> str:
    words = re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))
    if len(words) == 1:
        return str(words[0] if len(words[0]) <= 4 else words[0][:3])
    code = "".join(word if word.isdigit() else word[0].upper() for word in words) or "?"
    return code if len(code) <= 6 and code[3:].isdigit() else code[:4]  # P1000 is not P100
