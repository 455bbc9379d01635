"""Reads the chart that a browser is showing."""

BARS = """(selector) => [...document.querySelectorAll(selector)].map((mark) => {
  const { left, right } = mark.querySelector("rect").getBoundingClientRect();
  const kind = mark.classList[1];
  return { ...mark.dataset, track: mark.parentNode.dataset.track, kind, left, right };
})"""
BOXES = """(selector) => [...document.querySelectorAll(selector)]
  .filter((each) => each.getBoundingClientRect().height)
  .map((each) => ({ text: each.textContent, ...each.getBoundingClientRect().toJSON() }))"""


def bars(page, which="[data-batch]"):
    return page.evaluate(BARS, f".view:not([hidden]) .track:not(.chain) {which}")


def boxes(page, selector):
    return page.evaluate(BOXES, f".view:not([hidden]) {selector}")


def lit(page):
    return {
        (bar["batch"], bar["track"], bar["kind"]) for bar in bars(page, "[data-batch]:not(.faded)")
    }


def bar_of(page, name, unit):
    return page.locator(f'.view:visible [data-track="{unit}"] .work[data-batch="{name}"]')


def chart_width(page):
    return boxes(page, ".band")[-1]["width"]


def texts(page, selector):
    return [" ".join(text.split()) for text in page.locator(selector).all_inner_texts()]


def rows(page, section):
    return texts(page, f"{section} tbody tr:visible")
