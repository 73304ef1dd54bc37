// The composer's scrolling and focus, its dialogs, and the link between a finding and its vehicles.
"use strict";

const byId = (id) => document.getElementById(id);
const dialog = byId("dialog");

// Findings come and go above the list: the row under a finger must stay there.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const list = byId("actions");
  if (!/^(up|down|remove|isolate|restore):/.test(detail.requestConfig.parameters.do ?? "")) return;
  const top = list.getBoundingClientRect().top;
  queueMicrotask(() => scrollBy(0, list.getBoundingClientRect().top - top));
});

// A button that a change does away with hands the keyboard on: to the row in its place, or to the next step.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (detail.requestConfig.verb !== "post") return;
  const row = document.activeElement.closest(".vehicles li");
  const rank = row && [...row.parentElement.children].indexOf(row) + 1;
  const next = row ? `.vehicles li:is(:nth-child(${rank}), :last-child) button` : "#departure .primary:not(:disabled)";
  if (!row && !document.activeElement.closest("#findings, #departure")) return;
  const handOn = () => document.activeElement === document.body && document.querySelector(next)?.focus({ preventScroll: true });
  document.addEventListener("htmx:afterSettle", () => setTimeout(handOn), { once: true });
});

// Dialogs

document.addEventListener("click", ({ target }) => {
  const opener = target.closest("[data-dialog]");
  const values = { leg: document.querySelector("#seen [name=leg]").value, selected: selection().join() };
  if (opener) htmx.ajax("get", opener.dataset.dialog, { source: dialog, target: "#dialog-body", values });
  if (target.closest("[data-close]")) dialog.close();
});

// A browser opens its file chooser only straight after a tap, so the file is chosen first and handed to the dialog.
const chosenFile = byId("chosen-file");
document.addEventListener("click", ({ target }) => target.closest("[data-picks-file]") && chosenFile.click());
chosenFile.addEventListener("change", () => byId("paste").click());
document.addEventListener("htmx:afterSettle", () => {
  const field = dialog.querySelector("#id_file");
  if (!field || !chosenFile.files.length) return;
  const handed = new DataTransfer();
  handed.items.add(chosenFile.files[0]);
  field.files = handed.files;
  chosenFile.value = "";
  field.dispatchEvent(new Event("change"));
});

// The walk ends here, since only the server issues.
if (location.hash === "#to-issue") {
  history.replaceState(null, "", location.pathname + location.search);
  addEventListener("load", () => byId("issue")?.click());
}

// A modal dialog would hide the bar that tells of a lost connection, so it takes the bar in.
const outageHome = byId("outage").nextElementSibling;
document.addEventListener("htmx:afterSwap", ({ detail }) => {
  if (detail.target.id !== "dialog-body" || dialog.open || detail.xhr.getResponseHeader("HX-Trigger")) return;
  dialog.prepend(byId("outage"));
  // htmx would take the form over a moment later, and an Enter in between would leave the page.
  htmx.process(dialog);
  dialog.showModal();
  // htmx would focus it again a moment later, and take the keyboard from a field that was chosen since.
  dialog.querySelector("[autofocus]")?.removeAttribute("autofocus");
  dialog.scrollTop = 0;
});
document.addEventListener("dialog-done", () => dialog.close());
dialog.addEventListener("close", () => {
  outageHome.before(byId("outage"));
  byId("dialog-body").replaceChildren();
  // A list with unknown wagons goes straight on to their grid, once.
  if (!byId("feedback").hasAttribute("data-opens-grid")) return;
  byId("feedback").removeAttribute("data-opens-grid");
  byId("give-figures").click();
});

document.addEventListener("keydown", (event) => {
  const typing = event.target.matches("input, textarea") && event.target.value;
  if ((event.ctrlKey || event.metaKey) && event.key === "z" && !typing && !dialog.open) {
    event.preventDefault();
    byId("undo")?.click();
  }
});

// A tablet that wakes up shows nothing as current before it has asked.
function lookAgain() {
  if (document.hidden) return;
  document.body.toggleAttribute("data-asking", true);
  htmx.trigger(document.body, "look-again");
}
document.addEventListener("visibilitychange", lookAgain);
addEventListener("online", lookAgain);
document.addEventListener("htmx:beforeOnLoad", ({ detail }) => {
  if (detail.elt.id === "seen" || detail.requestConfig.verb === "post") document.body.removeAttribute("data-asking");
});

// A finding marks its vehicles while it is pointed at, focused or open.

function mark({ target }) {
  const findings = [target.closest?.(".finding"), ...document.querySelectorAll(".finding[open]")];
  const positions = new Set(findings.flatMap((finding) => finding?.dataset.positions.match(/\d+/g) ?? []));
  for (const vehicle of document.querySelectorAll("[data-position]")) {
    vehicle.classList.toggle("marked", positions.has(vehicle.dataset.position));
  }
}
for (const name of ["pointerover", "focusin", "toggle"]) document.addEventListener(name, mark, true);
