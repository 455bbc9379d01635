"""The sections, in the order of the performance page."""

from benchmarks.sections.ablation import ABLATION
from benchmarks.sections.due_dates import DUE_DATES
from benchmarks.sections.earliness import EARLINESS
from benchmarks.sections.examples import EXAMPLES
from benchmarks.sections.modes import BATCHING, ROLLING
from benchmarks.sections.public import PUBLIC
from benchmarks.sections.quality import DAYS, PROOF, WEEKS
from benchmarks.sections.scale import LARGE, SCALE
from benchmarks.sections.starting import CHECK, COLD
from benchmarks.sections.sweeps import SWEEP

SECTIONS = {
    section.name: section
    for section in (
        *(DAYS, WEEKS, DUE_DATES, PROOF, ROLLING, BATCHING),
        *(EXAMPLES, EARLINESS, *PUBLIC),
        *(SCALE, LARGE, CHECK, COLD, SWEEP, ABLATION),
    )
}
