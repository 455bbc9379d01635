// The chart is drawn already. This zooms it, and shows the details of its marks.

const SVG = "http://www.w3.org/2000/svg";
const ZOOM_STEP = 1.6;

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const pair = (text) => text.split(" ").map(parseFloat);
const currentView = () => document.querySelector(".view:not([hidden])");
const press = (button, isPressed) => button?.setAttribute("aria-pressed", isPressed);
const unitView = document.querySelector('.view[data-view="unit"]');
const stepsIn = (root) => all(".track:not(.chain) > .work", root);
const titleOf = (mark) => mark.dataset.details.split("\n")[0];

let zoom = 1;

function onClick(selector, act) {
  for (const target of all(selector)) target.addEventListener("click", (event) => act(target, event));
}

function element(tag, ...content) {
  const made = document.createElement(tag);
  made.append(...content);
  return made;
}

function shape(tag, attributes) {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

// Across in per cent of the chart's width, and down in pixels.
function boxOf(mark) {
  const read = (name) => parseFloat(mark.firstElementChild.getAttribute(name));
  return { x: read("x"), width: read("width"), y: read("y"), height: read("height") };
}

// Zoom

const labelsOf = new Map(
  all(".view").map((view) => [
    view,
    all("[data-fits]", view).map((label) => [label, ...pair(label.dataset.fits)]),
  ]),
);

const pixels = (view, name) => parseFloat(view.style.getPropertyValue(name));

function fitLabels(view, width) {
  for (const [label, least, limit] of labelsOf.get(view)) {
    label.classList.toggle("off", width < least || width >= limit);
  }
}

// The moment at `anchor`, in pixels from the left of the visible bars, stays where it is.
function zoomTo(wanted, anchor) {
  const view = currentView();
  const [narrowest, limit] = pair(view.dataset.widths);
  const visible = view.clientWidth - pixels(view, "--names");
  const fitting = Math.max(visible - pixels(view, "--margin"), narrowest);
  const width = Math.floor(Math.min(fitting * Math.max(wanted, 1), limit - 1));
  anchor ??= visible / 2;
  const place = (view.scrollLeft + anchor) / pixels(view, "--width");

  zoom = width / fitting;
  view.style.setProperty("--width", `${width}px`);
  fitLabels(view, width);
  view.scrollLeft = wanted > 1 ? place * width - anchor : 0;
  byId("zoom-out").disabled = width <= fitting;
  byId("zoom-in").disabled = width >= limit - 1;
}

function zoomToDay(option) {
  const [left, width] = pair(option.dataset.extent ?? "0 100");
  zoomTo(100 / (width || 100));
  currentView().scrollLeft = (left / 100) * pixels(currentView(), "--width");
}

// Keeps the date in sight once its label has scrolled away.
function showDate(view) {
  const left = (date) => parseFloat(date.getAttribute("x")) / 100;
  const dates = all(":not(.off) > .date", view).sort((a, b) => left(a) - left(b));
  if (!dates.length) return;
  const place = view.scrollLeft / pixels(view, "--width");
  const passed = dates.findLast((date) => left(date) < place);
  view.querySelector(".corner").textContent = passed?.textContent ?? "";
}

function zoomByWheel(event) {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  const view = currentView();
  const anchor = event.clientX - view.getBoundingClientRect().left - pixels(view, "--names");
  zoomTo(zoom * ZOOM_STEP ** Math.max(Math.min(-event.deltaY / 100, 1), -1), anchor);
}

function showView(name) {
  const place = currentView().scrollLeft / pixels(currentView(), "--width");
  for (const part of all("[data-view]")) part.hidden = part.dataset.view !== name;
  for (const button of all("[data-show]")) press(button, button.dataset.show === name);
  byId("lists").dataset.shown = name;
  zoomTo(zoom);
  currentView().scrollLeft = place * pixels(currentView(), "--width");
}

// Details

// A mark's details are its title, then a name and a value on each line.
function detailsOf(mark) {
  const [title, ...lines] = mark.dataset.details.split("\n");
  const list = element("dl");
  for (const [name, value] of lines.map((line) => line.split("\t"))) {
    list.append(element("dt", name), element("dd", value));
  }
  return [element("strong", title), list];
}

function showTip(event) {
  const tip = byId("tip");
  const mark = event.target.closest("[data-details]");
  tip.hidden = !mark || event.buttons > 0;
  if (tip.hidden) return;
  tip.replaceChildren(...detailsOf(mark));
  const beside = (at, size, room) => (at + 14 + size > room ? Math.max(at - 14 - size, 0) : at + 14);
  const { clientWidth, clientHeight } = document.documentElement;
  tip.style.left = "0"; // so that it is measured without being squeezed
  tip.style.left = `${beside(event.clientX, tip.offsetWidth, clientWidth)}px`;
  tip.style.top = `${beside(event.clientY, tip.offsetHeight, clientHeight)}px`;
}

onClick("#zoom-in", () => zoomTo(zoom * ZOOM_STEP));
onClick("#zoom-out", () => zoomTo(zoom / ZOOM_STEP));
onClick("#zoom-fit", () => zoomTo(1));
onClick("[data-show]", (button) => showView(button.dataset.show));
byId("zoom-day")?.addEventListener("change", (event) => zoomToDay(event.target.selectedOptions[0]));
for (const view of all(".view")) {
  view.addEventListener("wheel", zoomByWheel, { passive: false });
  view.addEventListener("scroll", () => showDate(view));
  view.addEventListener("mousemove", showTip);
  view.addEventListener("mouseleave", () => (byId("tip").hidden = true));
}
addEventListener("resize", () => currentView().clientWidth && zoomTo(zoom, 0));

for (const tools of all(".tools")) tools.hidden = false;
showView("unit");
