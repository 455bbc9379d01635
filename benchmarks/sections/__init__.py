"""The sections, in the order of the performance page."""

from benchmarks.sections.examples import EXAMPLES
from benchmarks.sections.lines import LINES
from benchmarks.sections.modes import BATCHING, ROLLING
from benchmarks.sections.public import BLOCKING, HYBRID, SETUPS
from benchmarks.sections.quality import DAYS, PROOF, WEEKS
from benchmarks.sections.scale import SCALE
from benchmarks.sections.starting import CHECK, COLD
from benchmarks.sections.sweeps import SWEEP

SECTIONS = {
    section.name: section
    for section in (
        *(DAYS, WEEKS, PROOF, ROLLING, BATCHING),
        *(HYBRID, BLOCKING, SETUPS, *LINES, EXAMPLES),
        *(SCALE, CHECK, COLD, SWEEP),
    )
}
