// The composer's keyboard entry, its dialogs, and the link between a finding and its vehicles.
"use strict";

const byId = (id) => document.getElementById(id);
const dialog = byId("dialog");

// Entry. The fields are emptied as they are sent, so that the next vehicle can be typed at once,
// and filled again unless the server takes them.

function setUpEntry(form) {
  const { number, load } = form.elements;
  let sent = null;
  let busy = false;
  let waiting = false;

  const onlyMatch = () => [...form.querySelectorAll("[data-only]")].find((match) => match.dataset.for === number.value.trim());

  function choose(fullNumber) {
    number.value = fullNumber;
    load.focus();
    htmx.trigger(number, "input");
  }

  number.addEventListener("keydown", (event) => {
    if (event.key === "ArrowDown") document.querySelector("[data-choose]")?.focus();
    if (event.key !== "Enter" || onlyMatch()?.hasAttribute("data-needs-no-load")) return;
    event.preventDefault();
    if (onlyMatch()) number.value = onlyMatch().dataset.only;
    if (number.value) load.focus();
  });

  document.addEventListener("click", ({ target }) => {
    const choice = target.closest("[data-choose]");
    if (choice) choose(choice.dataset.choose);
  });

  byId("letters").addEventListener("click", ({ currentTarget }) => {
    const withLetters = number.inputMode === "numeric";
    number.inputMode = withLetters ? "text" : "numeric";
    currentTarget.setAttribute("aria-pressed", withLetters);
    number.focus();
  });

  // One change at a time, since each names the revision that the one before it made.
  document.addEventListener("submit", (event) => {
    if (event.target !== form || !busy) return;
    event.preventDefault();
    event.stopPropagation();
    waiting = true;
  }, true);

  document.addEventListener("htmx:beforeRequest", ({ detail }) => {
    if (detail.requestConfig.verb !== "post") return;
    busy = true;
    if (detail.elt === form) {
      htmx.trigger(number, "htmx:abort");
      sent = Object.fromEntries(detail.requestConfig.formData);
      number.value = load.value = "";
      byId("suggestions").replaceChildren();
      number.focus();
    }
    detail.xhr.addEventListener("loadend", () => setTimeout(settle, 0, detail.elt, detail.xhr.status === 200));
  });

  function settle(source, taken) {
    if (source === form && !taken) {
      number.value = sent.number;
      load.value = sent.load;
      (byId("feedback").dataset.focus === "load" ? load : number).focus();
    }
    const goOn = waiting && taken;
    busy = waiting = false;
    if (goOn) form.requestSubmit();
  }
}

if (byId("entry")) setUpEntry(byId("entry"));

// Findings come and go above the list: the row under a finger must stay there.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const list = byId("actions");
  if (detail.requestConfig.elt !== list) return;
  const top = list.getBoundingClientRect().top;
  queueMicrotask(() => scrollBy(0, list.getBoundingClientRect().top - top));
});

// Dialogs

document.addEventListener("click", ({ target }) => {
  const opener = target.closest("[data-dialog]");
  if (opener) htmx.ajax("get", opener.dataset.dialog, { source: dialog, target: "#dialog-body", values: { leg: document.querySelector("#seen [name=leg]").value } });
  if (target.closest("[data-close]")) dialog.close();
});

// A modal dialog would hide the bar that tells of a lost connection, so it takes the bar in.
const outageHome = byId("outage").nextElementSibling;
document.addEventListener("htmx:afterSwap", ({ detail }) => {
  if (detail.target.id !== "dialog-body" || dialog.open || detail.xhr.getResponseHeader("HX-Trigger")) return;
  dialog.prepend(byId("outage"));
  dialog.showModal();
});
document.addEventListener("dialog-done", () => dialog.close());
dialog.addEventListener("close", () => {
  outageHome.before(byId("outage"));
  byId("dialog-body").replaceChildren();
});

document.addEventListener("keydown", (event) => {
  const typing = event.target.matches("input, textarea") && event.target.value;
  if ((event.ctrlKey || event.metaKey) && event.key === "z" && !typing && !dialog.open) {
    event.preventDefault();
    byId("undo")?.click();
  }
});

// A tablet that wakes up shows nothing as current before it has asked.
document.addEventListener("visibilitychange", () => document.hidden || htmx.trigger(document.body, "look-again"));
addEventListener("online", () => htmx.trigger(document.body, "look-again"));

// A finding marks its vehicles while it is pointed at, focused or open.

function mark({ target }) {
  const findings = [target.closest?.(".finding"), ...document.querySelectorAll(".finding[open]")];
  const positions = new Set(findings.flatMap((finding) => finding?.dataset.positions.match(/\d+/g) ?? []));
  for (const vehicle of document.querySelectorAll("[data-position]")) {
    vehicle.classList.toggle("marked", positions.has(vehicle.dataset.position));
  }
}
for (const name of ["pointerover", "focusin", "toggle"]) document.addEventListener(name, mark, true);
