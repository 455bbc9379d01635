// Shows one day of the work lists, and prints that day or all that is ahead.

const PRINTED_WIDTH = 680; // pixels of the chart, at least

function showDay(day) {
  const [start, end] = day ? pair(day) : [-Infinity, Infinity];
  for (const list of all("[data-list]")) {
    for (const row of list.tBodies[0].rows) {
      const [from, until] = pair(row.dataset.span);
      row.classList.toggle("other-day", until <= start || from >= end);
    }
    list.classList.toggle("other-day", !list.querySelector("tbody > :not(.other-day)"));
  }
  byId("lists").classList.add("has-day");
  byId("no-work").hidden = all("[data-list]:not(.other-day)").length > 0;
  if (byId("day")) byId("day").value = day;
}

onClick("[data-print]", (button) => {
  document.body.classList.toggle("one-day", button.dataset.print === "day");
  print();
});
onClick("#apart", (box) => byId("lists").classList.toggle("apart", box.checked));
for (const choice of all("#day, #zoom-day")) choice.addEventListener("change", () => showDay(choice.value));
addEventListener("beforeprint", () => fitLabels(currentView(), PRINTED_WIDTH));
addEventListener("afterprint", () => {
  document.body.classList.remove("one-day");
  fitLabels(currentView(), pixels(currentView(), "--width"));
});
showDay(byId("day")?.value);
