// In the chart, arrow keys go from step to step, and with Shift they move one.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function focusOn(mark) {
  if (!mark) return;
  mark.setAttribute("tabindex", -1);
  mark.setAttribute("role", "button");
  mark.setAttribute("aria-label", mark.dataset.details.replaceAll("\n", ". "));
  mark.focus({ preventScroll: true });
}

function neighbour(mark, across, down) {
  const own = stepsIn(mark.parentNode);
  if (across) return own[own.indexOf(mark) + across];
  const rows = [...new Set(stepsIn(currentView()).map((step) => step.parentNode))];
  const row = rows[rows.indexOf(mark.parentNode) + down];
  return row && nearest(stepsIn(row), (other) => Math.abs(boxOf(other).x - boxOf(mark).x));
}

function nudge(mark, across, down) {
  const place = placeOf(mark);
  const rows = rowsFor(mark);
  const row = rows[rows.indexOf(place.row) + down] ?? (rows.includes(place.row) ? place.row : rows[0]);
  const offset = place.start?.offset ?? offsetOf(mark);
  const slack = FACTS.length * 1e-6; // a bar's own place is rounded
  const starts = startsOn(row);
  const ahead = starts.filter((start) => across * (start.offset - offset) > slack);
  const choices = across ? ahead : place.start ? starts : [];
  moveTo(mark, { row, start: nearest(choices, (start) => Math.abs(start.offset - offset)) ?? place.start });
  const shown = all("[data-ghost]", unitView)[[...moves.keys()].indexOf(mark)];
  (shown ?? mark).scrollIntoView({ block: "nearest", inline: "nearest" });
}

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const mark = event.target.closest(".work");
  const arrow = ARROWS[event.key];
  if (arrow && mark && event.shiftKey) {
    if (mayMove(mark)) nudge(mark, ...arrow);
  } else if (arrow) {
    const lit = () => stepsIn(currentView()).filter((step) => !step.matches(".faded"));
    const next = mark ? neighbour(mark, ...arrow) : (lit().find((step) => step.dataset.batch === chosen.batch) ?? lit()[0]);
    focusOn(next);
    next?.scrollIntoView({ block: "nearest", inline: "nearest" });
  } else if (mark && ["Enter", " "].includes(event.key)) toggleBatch(mark.dataset.batch);
  else if (mark && ["Delete", "Backspace"].includes(event.key)) moveTo(mark, null);
  else return;
  event.preventDefault();
}

for (const view of all(".view")) {
  view.addEventListener("keydown", onKey);
  view.addEventListener("mousedown", (event) => {
    const mark = markUnder(event.target);
    if (mark) event.preventDefault(); // or the view would take the focus
    focusOn(mark);
  });
}
addEventListener("keydown", (event) => event.key === "Escape" && (showAll(), showMoves()));
