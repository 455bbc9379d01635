// Turns a step that is moved into a `pin` line. The plan itself changes only in a replan.

const GRIDS = [1, 5, 15, 30, 60, 120, 360, 720, 1440].map((minutes) => 60 * minutes);
const GRID_PIXELS = 6; // at least, from one start to the next
const SLACK = 4; // pixels that the pointer may move in a click
const ADVICE = "Add this to today's file, and plan again.";

const units = new Map(FACTS.units);
const routes = new Map(FACTS.routes);
const refusals = new Map(FACTS.refusals);
const unitRows = all(".track.unit", unitView);
const moves = new Map(); // for a step's mark: its new row, and its new start if it has one

const offsetOf = (mark) => (boxOf(mark).x / 100) * FACTS.length;
const placeOf = (mark) => moves.get(mark) ?? { row: mark.parentNode, start: null };

function nearest(items, distance) {
  return items.reduce((best, item) => (distance(item) < distance(best) ? item : best), items[0]);
}

// The rows of a step's stage that its product can use.
function rowsFor(mark) {
  const { product, stage } = mark.dataset;
  const fits = (unit) => routes.get(product).includes(unit) && units.get(unit)[0] === stage;
  return unitRows.filter((row) => fits(row.dataset.track));
}

// The round times at which a unit can start a step, as fine as the zoom can tell apart.
function startsOn(row) {
  const least = (GRID_PIXELS * FACTS.length) / pixels(unitView, "--width");
  const grid = GRIDS.find((each) => each >= least) ?? GRIDS.at(-1);
  const [, hours] = units.get(row.dataset.track);
  return FACTS.openings[hours].flatMap(([offset, length, working, local]) => {
    const starts = [];
    for (let into = 0; into < length; into += grid - (((local ?? working) + into) % grid)) {
      starts.push({ offset: offset + into, working: working + into, local: local && local + into });
    }
    return starts;
  });
}

function refusalOf(mark) {
  if (mark.matches(".begun")) return "This step has begun.";
  return refusals.get(mark.dataset.batch) ?? (rowsFor(mark).length ? "" : "No unit can take this step.");
}

// The words of the plant file

const quoted = (name) => `"${name.replaceAll('"', '""')}"`;
const isPlainWord = (name) => /^[A-Za-z]\w*$/.test(name) && !/^(at|on|all)$/i.test(name);

function momentOf({ working, local }) {
  if (local === null) return working % 60 ? `${working} s` : `${working / 60} min`;
  return new Date(1000 * local).toISOString().slice(0, local % 60 ? 19 : 16).replace("T", " ");
}

// It always names the unit, since that tells for which step the time holds.
function pinLine(mark) {
  const { row, start } = moves.get(mark);
  const unit = isPlainWord(row.dataset.track) ? row.dataset.track : quoted(row.dataset.track);
  return `pin ${quoted(mark.dataset.batch)} on ${unit}${start ? ` at ${momentOf(start)}` : ""}`;
}

// Showing the moves

function ghostBox(mark) {
  const { row, start } = moves.get(mark);
  const [top, height] = pair(row.dataset.row);
  const x = start ? (100 * start.offset) / FACTS.length : boxOf(mark).x;
  return { x, width: boxOf(mark).width, y: top + 1, height: height - 2 };
}

function ghost(mark) {
  const { x, width, y, height } = ghostBox(mark);
  return shape("rect", { x: `${x}%`, width: `${width}%`, y, height, "data-ghost": mark.dataset.batch });
}

// Other work makes way in the replan. Downtime and other pins do not.
function warningsOf(mark) {
  const { row, start } = moves.get(mark);
  const own = ghostBox(mark);
  const meets = (box) => Math.min(box.x + box.width, own.x + own.width) - Math.max(box.x, own.x) > 1e-3;
  const fixed = all(".down, .away, .begun, .pinned", row).filter((other) => !moves.has(other));
  const timed = [...moves.keys()].filter((other) => other !== mark && moves.get(other).start);
  const rivals = timed.filter((other) => moves.get(other).row === row && meets(ghostBox(other)));
  const obstacles = start ? [...fixed.filter((other) => meets(boxOf(other))), ...rivals] : [];
  const older = mark.dataset.details.split("\n").filter((line) => line.startsWith("Pinned\t"));
  return [
    ...older.map((line) => `Take out or change ${line.split("\t")[1]}.`),
    ...obstacles.map((other) => `It may not fit: ${titleOf(other)}${other.matches(".work") ? " is there" : ""}.`),
  ];
}

function pinRow(mark) {
  const remove = element("button", "×");
  remove.setAttribute("aria-label", `Undo the move of ${titleOf(mark)}`);
  remove.addEventListener("click", () => moveTo(mark, null));
  const warning = Object.assign(element("span", warningsOf(mark).join(" ")), { className: "bad" });
  return element("p", remove, element("code", pinLine(mark)), warning);
}

function showMoves(refusal = "") {
  unitView.querySelector(".ghosts").replaceChildren(...[...moves.keys()].map(ghost));
  byId("pin-lines").replaceChildren(...[...moves.keys()].map(pinRow));
  byId("refusal").textContent = refusal;
  byId("advice").textContent = ADVICE;
  byId("pin-tools").hidden = !moves.size;
  byId("pins").hidden = !moves.size && !refusal;
}

// Says why not, if a step cannot be moved.
function mayMove(mark) {
  const why = unitView.contains(mark) ? refusalOf(mark) : "Switch to the view by unit.";
  if (why) showMoves(`${titleOf(mark)} cannot be moved. ${why}`);
  return !why;
}

function moveTo(mark, place) {
  if (place && (place.start || place.row !== mark.parentNode)) moves.set(mark, place);
  else moves.delete(mark);
  showMoves();
}

function copyLines() {
  const field = element("textarea", [...moves.keys()].map((mark) => `${pinLine(mark)}\n`).join(""));
  byId("pins").append(field);
  field.select();
  const isCopied = document.execCommand("copy"); // unlike the newer way, it needs no secure origin
  field.remove();
  byId("copy").focus();
  byId("advice").textContent = isCopied ? `Copied. ${ADVICE}` : "Select the lines, and copy them.";
}

// Dragging

function pointerAt({ clientX, clientY }) {
  const { left, top } = unitView.querySelector(".plot").getBoundingClientRect();
  return { x: clientX - left, y: clientY - top };
}

function drag(mark, pressed) {
  const [from, before] = [pointerAt(pressed), moves.get(mark)];
  const isGhost = !mark.contains(pressed.target);
  const { start: first } = isGhost ? before : { start: null };
  const [listening, middle] = [new AbortController(), (row) => pair(row.dataset.row).reduce((y, h) => y + h / 2)];
  const listen = (type, act) => addEventListener(type, act, { signal: listening.signal, capture: true });
  let hasMoved = false;

  function finish() {
    listening.abort();
    // The click that ends a drag follows no batch.
    const swallow = (event) => event.stopPropagation();
    if (hasMoved) addEventListener("click", swallow, true);
    addEventListener("pointerdown", () => removeEventListener("click", swallow, true), { once: true });
    addEventListener("keydown", () => removeEventListener("click", swallow, true), { once: true });
  }

  function cancel() {
    if (hasMoved) moveTo(mark, before);
    finish();
  }

  listen("pointermove", (event) => {
    const { x, y } = pointerAt(event);
    hasMoved ||= Math.hypot(x - from.x, y - from.y) > SLACK;
    if (!hasMoved) return;
    if (!mayMove(mark)) return finish();
    const row = nearest(rowsFor(mark), (each) => Math.abs(middle(each) - y));
    const offset = (first?.offset ?? offsetOf(mark)) + ((x - from.x) * FACTS.length) / pixels(unitView, "--width");
    const isTimed = first || Math.abs(x - from.x) > SLACK;
    moveTo(mark, { row, start: isTimed && nearest(startsOn(row), (each) => Math.abs(each.offset - offset)) });
  });
  listen("pointerup", finish);
  listen("pointercancel", cancel);
  listen("keydown", (event) => event.key === "Escape" && cancel());
}

function markUnder(target) {
  const ghosts = all("[data-ghost]", unitView);
  return [...moves.keys()][ghosts.indexOf(target)] ?? target.closest(".track:not(.chain) > .work");
}

for (const view of all(".view")) {
  view.addEventListener("pointerdown", (event) => {
    const mark = markUnder(event.target);
    if (mark && event.button === 0 && event.pointerType !== "touch") drag(mark, event);
  });
}
onClick("#copy", copyLines);
onClick("#unpin", () => (moves.clear(), showMoves()));
onClick("#refusal", () => showMoves());
