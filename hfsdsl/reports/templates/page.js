// The chart is drawn already. This zooms it, fades parts of it, and shows their details.
"use strict";

const SVG = "http://www.w3.org/2000/svg";
const ZOOM_STEP = 1.6;

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const pair = (text) => text.split(" ").map(Number);
const currentView = () => document.querySelector(".view:not([hidden])");
const press = (button, isPressed) => button?.setAttribute("aria-pressed", isPressed);

const state = { zoom: 1, products: new Set(), batch: "", why: false };

// Zoom

const labelsOf = new Map(
  all(".view").map((view) => [
    view,
    all("[data-fits]", view).map((label) => [label, ...pair(label.dataset.fits)]),
  ]),
);

const pixels = (view, name) => parseFloat(view.style.getPropertyValue(name));

// The moment at `anchor`, in pixels from the left of the visible bars, stays where it is.
function zoomTo(zoom, anchor) {
  const view = currentView();
  const [narrowest, limit] = pair(view.dataset.widths);
  const visible = view.clientWidth - pixels(view, "--names");
  const fitting = Math.max(visible - pixels(view, "--margin"), narrowest);
  const width = Math.floor(Math.min(fitting * Math.max(zoom, 1), limit - 1));
  anchor ??= visible / 2;
  const place = (view.scrollLeft + anchor) / pixels(view, "--width");

  state.zoom = width / fitting;
  view.style.setProperty("--width", `${width}px`);
  for (const [label, least, limit] of labelsOf.get(view)) {
    label.classList.toggle("off", width < least || width >= limit);
  }
  view.scrollLeft = zoom > 1 ? place * width - anchor : 0;
  byId("zoom-out").disabled = width <= fitting;
  byId("zoom-in").disabled = width >= limit - 1;
}

// Keeps the date in sight once its label has scrolled away.
function showDate(view) {
  const dates = all(".date:not(.off)", view);
  if (!dates.length) return;
  const place = view.scrollLeft / pixels(view, "--width");
  const passed = dates.findLast((date) => parseFloat(date.getAttribute("x")) / 100 < place);
  view.querySelector(".corner").textContent = passed?.textContent ?? "";
}

function zoomByWheel(event) {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  const view = currentView();
  const anchor = event.clientX - view.getBoundingClientRect().left - pixels(view, "--names");
  zoomTo(state.zoom * ZOOM_STEP ** Math.max(Math.min(-event.deltaY / 100, 1), -1), anchor);
}

function showView(name) {
  const place = currentView().scrollLeft / pixels(currentView(), "--width");
  for (const part of all("[data-view]")) part.hidden = part.dataset.view !== name;
  for (const button of all("[data-show]")) press(button, button.dataset.show === name);
  zoomTo(state.zoom);
  currentView().scrollLeft = place * pixels(currentView(), "--width");
}

// Details

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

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
  tip.hidden = !mark;
  if (!mark) return;
  tip.replaceChildren(...detailsOf(mark));
  const beside = (at, size, room) => (at + 14 + size > room ? Math.max(at - 14 - size, 0) : at + 14);
  const { clientWidth, clientHeight } = document.documentElement;
  tip.style.left = "0"; // so that it is measured without being squeezed
  tip.style.left = `${beside(event.clientX, tip.offsetWidth, clientWidth)}px`;
  tip.style.top = `${beside(event.clientY, tip.offsetHeight, clientHeight)}px`;
}

// Filters, and following a batch

function isWanted(mark) {
  const { batch, product } = mark.dataset;
  if (state.batch) return batch === state.batch;
  if (state.why && !mark.classList.contains("critical")) return false;
  return !state.products.size || state.products.has(product);
}

function followedSteps(view) {
  const start = (mark) => parseFloat(mark.firstElementChild.getAttribute("x"));
  return all(".track:not(.chain) .work", view)
    .filter((mark) => mark.dataset.batch === state.batch)
    .sort((a, b) => start(a) - start(b));
}

function shape(tag, attributes) {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

function pathThrough(steps) {
  const boxes = steps.map((mark) =>
    ["x", "width", "y", "height"].map((name) => parseFloat(mark.firstElementChild.getAttribute(name))),
  );
  return boxes.slice(1).flatMap(([nextX, , nextY, nextHeight], index) => {
    const [x, width, y, height] = boxes[index];
    const [x1, y1, x2, y2] = [`${x + width}%`, y + height / 2, `${nextX}%`, nextY + nextHeight / 2];
    const dots = [shape("circle", { cx: x1, cy: y1, r: 2.5 }), shape("circle", { cx: x2, cy: y2, r: 2.5 })];
    return [shape("line", { x1, y1, x2, y2 }), ...dots];
  });
}

function update(change) {
  Object.assign(state, change);
  for (const mark of all("[data-batch]")) mark.classList.toggle("faded", !isWanted(mark));
  for (const button of all("[data-filter]")) press(button, state.products.has(button.dataset.filter));
  press(byId("why"), state.why);
  byId("follow").value = state.batch;
  byId("clear").disabled = !(state.batch || state.why || state.products.size);

  const units = document.querySelector('.view[data-view="unit"]');
  const steps = followedSteps(units);
  units.querySelector(".path").replaceChildren(...pathThrough(steps));
  const cards = steps.map((mark) => {
    const card = element("div");
    card.append(...detailsOf(mark));
    return card;
  });
  byId("journey").replaceChildren(...cards);
  byId("journey").hidden = !cards.length;
}

function followAndReveal(batch) {
  update({ batch });
  followedSteps(currentView())[0]?.scrollIntoView({ block: "center", inline: "center" });
}

function toggleProduct(product) {
  if (!state.products.delete(product)) state.products.add(product);
  update({ batch: "" });
}

const showAll = () => update({ batch: "", why: false, products: new Set() });

// Wiring

function onClick(selector, act) {
  for (const target of all(selector)) target.addEventListener("click", (event) => act(target, event));
}

onClick("#zoom-in", () => zoomTo(state.zoom * ZOOM_STEP));
onClick("#zoom-out", () => zoomTo(state.zoom / ZOOM_STEP));
onClick("#zoom-fit", () => zoomTo(1));
onClick("#why", () => update({ why: !state.why, batch: "" }));
onClick("#clear", showAll);
onClick("#print", () => print());
onClick("[data-show]", (button) => showView(button.dataset.show));
onClick("[data-filter]", (button) => toggleProduct(button.dataset.filter));
onClick("[data-follow]", (button) => followAndReveal(button.dataset.follow));
onClick(".plot", (_, event) => {
  const batch = event.target.closest("[data-batch]")?.dataset.batch ?? "";
  update({ batch: batch === state.batch ? "" : batch });
});
byId("follow").addEventListener("change", (event) => followAndReveal(event.target.value));
for (const view of all(".view")) {
  view.addEventListener("wheel", zoomByWheel, { passive: false });
  view.addEventListener("scroll", () => showDate(view));
  view.addEventListener("mousemove", showTip);
  view.addEventListener("mouseleave", () => (byId("tip").hidden = true));
}
addEventListener("keydown", (event) => event.key === "Escape" && showAll());
addEventListener("resize", () => currentView().clientWidth && zoomTo(state.zoom, 0));

document.querySelector(".tools").hidden = false;
zoomTo(1);
