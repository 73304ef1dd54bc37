// Refuses a file past its limit before it is sent, and shows that a large one is being read.
"use strict";

document.addEventListener("input", ({ target }) => {
  if (!target.dataset.most) return;
  const size = target.files ? (target.files[0]?.size ?? 0) : target.value.length;
  target.setCustomValidity(size > Number(target.dataset.most) ? target.dataset.past : "");
  target.reportValidity();
});

function showWaiting(form, waiting) {
  form.querySelector("[data-waiting]").hidden = !waiting;
  form.querySelector("button").disabled = waiting;
}

document.addEventListener("submit", ({ target }) => {
  if (target.querySelector("[data-waiting]")) showWaiting(target, true);
});

// Going back shows the page as it was left.
addEventListener("pageshow", () => {
  for (const note of document.querySelectorAll("[data-waiting]")) showWaiting(note.closest("form"), false);
});
