"""Tools, which a batch keeps from one step to a later one.

Like a unit, a tool serves batches in the order in which they are placed. So a step may start once
enough of the loans so far have ended.
"""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.materials.availability import holds_stock
from hfsdsl.search.kernels.records.resources import Loan
from hfsdsl.search.kernels.records.shop import HOLDS_TO_END, NEVER, NOTHING, Job, Shop, Step


@kernel
def set_end(loan: Loan, end: int) -> None:
    """Keeps the loans in order of end. Those that end at NOTHING are not among them."""
    tools = loan.tools
    if loan.end != NOTHING:
        tools.size -= 1
        at = tools.size
        while tools.loans[at] is not loan:
            at -= 1
        for index in range(at, tools.size):
            tools.loans[index] = tools.loans[index + 1]
    loan.end = end
    if end != NOTHING:
        at = tools.size
        tools.size += 1
        while at > 0 and tools.loans[at - 1].end > end:
            tools.loans[at] = tools.loans[at - 1]
            at -= 1
        tools.loans[at] = loan


@kernel
def is_back_in_time(job: Job, loan: Loan, stage: int) -> bool:
    """Whether a loan is the job's own, and ends when its next step starts at the latest."""
    if loan.job != job.index or loan.end != NEVER or loan.until >= stage:
        return False
    step = job.latest
    return step.node.hold != HOLDS_TO_END and step.transfer == 0 and not step.overlaps


@kernel
def free_from(job: Job, loan: Loan) -> int:
    """When there are enough tools for a loan; NEVER while that hangs on steps not yet placed."""
    tools, spare = loan.tools, loan.tools.count
    for own in job.loans:
        spare -= own.count if own.tools is tools and own.stage == loan.stage else 0
    for index in range(tools.size - 1, -1, -1):
        other = tools.loans[index]
        spare -= 0 if is_back_in_time(job, other, loan.stage) else other.count
        if spare < 0:
            return other.end
    return 0 if spare >= 0 else NEVER


@kernel
def tools_ready(job: Job, stage: int) -> int:
    """When a job can have the tools for its next step."""
    ready = 0
    for loan in job.loans:
        if loan.stage == stage:
            ready = max(ready, free_from(job, loan))
    return ready


@kernel
def borrower(shop: Shop, job: Job, stage: int) -> Job:
    """The job that has to move on before this one can have its tools, or else the job itself."""
    best = job
    for loan in job.loans:
        if loan.stage != stage or free_from(job, loan) < NEVER:
            continue
        index = loan.tools.size - 1
        while index >= 0 and loan.tools.loans[index].end == NEVER:
            other = shop.jobs[loan.tools.loans[index].job]
            lead = best.latest.ready - other.latest.ready
            is_first = best is job or lead > 0 or (lead == 0 and other.index < best.index)
            if other is not job and not other.latest.is_last and is_first:
                best = other
            index -= 1
    return best


@kernel
def log_end(shop: Shop, loan: Loan, end: int) -> None:
    set_end(loan, end)
    shop.loan_log[shop.logged] = loan
    shop.logged += 1


@kernel
def take_tools(shop: Shop, step: Step) -> None:
    for loan in step.job.loans:
        if loan.stage == step.stage:
            log_end(shop, loan, NEVER)


@kernel
def return_tools(shop: Shop, step: Step) -> None:
    """Ends each loan of a step's job whose last release is known."""
    for loan in step.job.loans:
        if loan.end == NEVER and (loan.until <= step.stage or step.is_last):
            release = step.earlier.release if loan.until < step.stage else step.release
            if release < NEVER and (loan.until < step.stage or not holds_stock(step)):
                log_end(shop, loan, release)


@kernel
def undo_loans(shop: Shop, logged: int) -> None:
    while shop.logged > logged:
        shop.logged -= 1
        loan = shop.loan_log[shop.logged]
        set_end(loan, NOTHING if loan.end == NEVER else NEVER)
