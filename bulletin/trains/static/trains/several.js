// Working on several vehicles at once: selecting rows, and filling the grid of missing figures.
"use strict";

const boxes = () => [...document.querySelectorAll("[name=selected][type=checkbox]")];
let selectedIds = new Set();
let lastTouched = null;

function showSelection() {
  for (const box of boxes()) box.checked = selectedIds.has(box.value);
  const count = document.getElementById("selected-count");
  if (count) count.textContent = selection().length;
}

function selection() {
  return boxes().filter((box) => box.checked).map((box) => box.value);
}

document.addEventListener("click", ({ target, shiftKey }) => {
  const all = boxes();
  if (all.includes(target)) {
    const ends = [all.indexOf(target), shiftKey ? all.findIndex((box) => box.value === lastTouched) : -1].filter((at) => at >= 0);
    for (const box of all.slice(Math.min(...ends), Math.max(...ends) + 1)) selectedIds[target.checked ? "add" : "delete"](box.value);
    lastTouched = target.value;
  } else if (target.closest("[data-select]")) {
    const wagons = target.closest("[data-select=wagons]") ? all.filter((box) => !box.hasAttribute("data-locomotive")) : [];
    selectedIds = new Set(wagons.map((box) => box.value));
  } else return;
  showSelection();
});

// The list is drawn again at each change. A selection lasts until it has been used.
document.addEventListener("htmx:afterSettle", showSelection);
document.addEventListener("dialog-done", () => {
  if (document.querySelector("#dialog-body [name=selected]")) selectedIds.clear();
  showSelection();
});

// The grid. A load is each wagon's own, and a braked weight doesn't hold for a lighter one.

const figureOf = (row, name) => row.querySelector(`[name$="-${name}"]`);
const loadOf = (row) => parseFloat(figureOf(row, "load_kg").value.replace(",", "."));

function copyFigures(from, to, { overwrites }) {
  for (const field of from.querySelectorAll("input, select")) {
    const name = field.name.split("-").pop();
    const copy = figureOf(to, name);
    const holds = name !== "load_kg" && (name !== "braked_t" || loadOf(to) >= loadOf(from));
    if (holds && (overwrites || !copy.value)) copy.value = field.value;
  }
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-copy]");
  if (!button) return;
  const row = button.closest("li");
  if (button.dataset.copy === "above") return copyFigures(row.previousElementSibling, row, { overwrites: true });
  for (let below = row.nextElementSibling; below; below = below.nextElementSibling) copyFigures(row, below, { overwrites: false });
});

// In the preview of a list, Enter in a figure shows its effect. It doesn't add the list.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.hasAttribute("data-enter-checks")) return;
  event.preventDefault();
  event.target.blur();
});
