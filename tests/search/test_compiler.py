"""Compiled kernels do what Python does, and in checked mode they report what Python would."""

from dataclasses import dataclass, field
from math import log, sqrt

import pytest

from hfsdsl.search.kernels import entry, kernel
from hfsdsl.search.native.compiler.program import program_of
from hfsdsl.search.native.compiler.toolchain import build
from hfsdsl.search.native.errors import KernelError, Unsupported
from hfsdsl.search.native.library import SUFFIX, Library, library_file
from hfsdsl.search.native.memory import address_of, copy_to_memory


@dataclass
class Box:
    number: int
    items: list[int] = field(default_factory=lambda: [5, 1, 2])
    inner: "Box" = field(init=False)


@kernel
def counted(box: Box) -> int:
    box.number += 1
    return box.number


@kernel
def halves(number: int) -> tuple[int, float]:
    return number // 2, number


@entry
def rounding(box: Box, number: int) -> int:
    whole, real = halves(box.number)
    return box.number // number * 1000 + box.number % number * 10 + int(real / 2) - whole


@entry
def order_of_evaluation(box: Box, number: int) -> int:
    box.number += counted(box) * 10 - max(counted(box), number)
    is_within = number < counted(box) < counted(box) or counted(box) in (1, -1, number)
    box.items[0], box.items[1] = box.items[1], box.items[0]
    return box.number * 100 + is_within + (counted(box) if number > 0 else box.items[0])


@entry
def loops(box: Box, number: int) -> int:
    total = 0
    for index in range(box.number, -box.number, -number):
        for item in box.items:
            if item == 1:
                continue
            total += abs(index) << item
        if total > 500:
            break
    return total


@entry
def misstep(box: Box, kind: int) -> int:
    if kind == 0:
        return box.items[box.number]
    if kind == 1:
        return kind // box.number
    if kind == 2:
        return box.number * box.number
    if kind == 3:
        return int(1e9 * box.number)
    if kind == 4:
        return int(log(box.number) + sqrt(1 / (box.number - 1)))
    return box.inner.number


EXAMPLES = (rounding, order_of_evaluation, loops)


@pytest.fixture(scope="module")
def run():
    file = library_file(checked=True).with_name(f"libexamples{SUFFIX}")
    build(program_of([*EXAMPLES, misstep]), file, checked=True)
    library = Library(file)

    def call(function, box, number):
        view = copy_to_memory(box)
        return library.call(function, address_of(view), number)

    return call


@pytest.mark.parametrize("function", EXAMPLES)
def test_machine_code_agrees_with_python(run, function):
    for one in range(-9, 10):
        for other in (-4, -1, 1, 3):
            assert run(function, Box(one), other) == function(Box(one), other)


@pytest.mark.parametrize(
    ("kind", "number", "fault"),
    [
        (0, -1, "index out of range"),
        (0, 3, "index out of range"),
        (1, 0, "division by zero"),
        (2, 2**32, "overflow"),
        (3, 2**34, "overflow"),
        (4, 0, "logarithm out of range"),
        (4, 1, "division by zero"),
        (5, 0, "record not set"),
    ],
)
def test_checked_mode_names_the_fault_and_its_line(run, kind, number, fault):
    with pytest.raises(KernelError, match=rf"test_compiler, line \d+: {fault}"):
        run(misstep, Box(number), kind)


def from_the_back(box: Box, number: int) -> int:
    return box.items[-1]


def makes_a_list(box: Box, number: int) -> int:
    return len([number])


def changes_type(box: Box, number: int) -> int:
    number /= 2


def calls_plain_python(box: Box, number: int) -> int:
    return sum(box.items)


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (from_the_back, "from the front only"),
        (makes_a_list, "does not compile"),
        (changes_type, "cannot hold"),
        (calls_plain_python, "sum is not a kernel"),
    ],
)
def test_what_is_outside_the_subset_is_refused_with_its_line(function, cause):
    line = function.__code__.co_firstlineno + 1
    with pytest.raises(Unsupported, match=f"line {line}: .*{cause}"):
        program_of([function])
