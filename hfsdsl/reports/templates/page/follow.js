// Fades all but some products, a chain of causes, or a batch with what feeds it and what it feeds.

const NOTHING_CHOSEN = { batch: "", chain: null, why: false };
const chosen = { ...NOTHING_CHOSEN, products: new Set() };

function groupedBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) groups.get(keyOf(item))?.push(item) ?? groups.set(keyOf(item), [item]);
  return (key) => groups.get(key) ?? [];
}

const inTimeOrder = (marks) => marks.sort((a, b) => boxOf(a).x - boxOf(b).x);
const marksOf = groupedBy(stepsIn(unitView), (mark) => mark.dataset.batch);
const stepsOf = (batch) => inTimeOrder(marksOf(batch));
const feeds = FACTS.feeds.map(([source, target, stage, what]) => ({ source, target, stage, what }));
const feedsInto = groupedBy(feeds, (feed) => feed.target);
const feedsFrom = groupedBy(feeds, (feed) => feed.source);
const linkKey = (...parts) => parts.join("\n");

// The feeds from batch to batch that lead to one, or on from it, through any number of recipes.
function pedigree(batch) {
  const reach = (feedsAt, end) => {
    const batches = new Set([batch]);
    for (const each of batches) for (const feed of feedsAt(each)) if (feed[end]) batches.add(feed[end]);
    return [...batches].flatMap(feedsAt).filter((feed) => feed.source);
  };
  return [...reach(feedsInto, "source"), ...reach(feedsFrom, "target")];
}

function isWanted(mark, kin) {
  const { batch, product, stage } = mark.dataset;
  if (chosen.batch) return kin.has(batch);
  if (chosen.chain) return chosen.chain.has(linkKey(mark.classList[1], batch, stage));
  if (chosen.why && !mark.classList.contains("critical")) return false;
  return !chosen.products.size || chosen.products.has(product);
}

function connector(from, to, kind) {
  const [a, b] = [boxOf(from), boxOf(to)];
  const [x1, y1, x2, y2] = [`${a.x + a.width}%`, a.y + a.height / 2, `${b.x}%`, b.y + b.height / 2];
  const dots = [shape("circle", { cx: x1, cy: y1, r: 2.5 }), shape("circle", { cx: x2, cy: y2, r: 2.5 })];
  return [shape("line", { x1, y1, x2, y2, class: kind }), ...dots];
}

function feedConnector({ source, target, stage }) {
  const drawing = stepsOf(target).find((mark) => mark.dataset.stage === stage);
  return connector(stepsOf(source).at(-1), drawing, "feed");
}

function feedCard(title, feeds, end, word) {
  const line = ({ what, [end]: batch }) => {
    if (!batch) return element("p", what);
    const button = Object.assign(element("button", titleOf(stepsOf(batch)[0])), { className: "link" });
    button.addEventListener("click", () => followAndReveal(batch));
    return element("p", `${what} ${word} `, button);
  };
  return feeds.length ? [element("div", element("strong", title), ...feeds.map(line))] : [];
}

function choose(change) {
  const { batch, chain, why, products } = Object.assign(chosen, change);
  const related = batch ? pedigree(batch) : [];
  const kin = new Set([batch, ...related.flatMap((feed) => [feed.source, feed.target])]);
  for (const mark of all("[data-batch]")) mark.classList.toggle("faded", !isWanted(mark, kin));
  for (const button of all("[data-filter]")) press(button, products.has(button.dataset.filter));
  press(byId("why"), why);
  byId("follow").value = batch;
  byId("clear").disabled = !(batch || chain || why || products.size);

  const steps = stepsOf(batch);
  const route = steps.slice(1).flatMap((step, index) => connector(steps[index], step, "route"));
  unitView.querySelector(".path").replaceChildren(...related.flatMap(feedConnector), ...route);
  byId("journey").replaceChildren(
    ...feedCard("Fed by", feedsInto(batch), "source", "from"),
    ...steps.map((mark) => element("div", ...detailsOf(mark))),
    ...feedCard("Feeds", feedsFrom(batch), "target", "into"),
  );
  byId("journey").hidden = !batch;
}

const reveal = (mark) => mark?.scrollIntoView({ block: "center", inline: "center" });

function followAndReveal(batch) {
  choose({ ...NOTHING_CHOSEN, batch });
  reveal(inTimeOrder(stepsIn(currentView()).filter((mark) => mark.dataset.batch === batch))[0]);
}

function toggleBatch(batch) {
  choose({ batch: batch === chosen.batch ? "" : batch });
}

function toggleProduct(product) {
  if (!chosen.products.delete(product)) chosen.products.add(product);
  choose({ batch: "", chain: null });
}

function showChain(button) {
  const keys = all("[data-kind]", button.closest("details")).map((row) =>
    linkKey(row.dataset.kind, row.querySelector("[data-follow]").dataset.follow, row.dataset.stage),
  );
  choose({ ...NOTHING_CHOSEN, chain: new Set(keys) });
  reveal(inTimeOrder(stepsIn(currentView()).filter((mark) => !mark.matches(".faded"))).at(-1));
}

const showAll = () => choose({ ...NOTHING_CHOSEN, products: new Set() });

onClick("#why", () => choose({ ...NOTHING_CHOSEN, why: !chosen.why }));
onClick("#clear", showAll);
onClick("[data-filter]", (button) => toggleProduct(button.dataset.filter));
onClick("[data-follow]", (button) => followAndReveal(button.dataset.follow));
onClick("[data-chain]", showChain);
onClick(".plot", (_, event) => toggleBatch(event.target.closest("[data-batch]")?.dataset.batch ?? ""));
byId("follow").addEventListener("change", (event) => followAndReveal(event.target.value));
