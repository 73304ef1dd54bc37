// The composer's keyboard entry, its dialogs, and the link between a finding and its vehicles.
"use strict";

const byId = (id) => document.getElementById(id);
const dialog = byId("dialog");

// Entry. The fields are emptied as they are sent, so that the next vehicle can be typed at once,
// and filled again unless the server takes them.

function setUpEntry(form) {
  const { number, load } = form.elements;
  const waiting = [];
  let busy = false;

  const typed = () => ({ number: number.value, load: load.value });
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

  function fill(entry) {
    number.value = entry.number;
    load.value = entry.load;
  }

  function clear() {
    fill({ number: "", load: "" });
    htmx.trigger(number, "htmx:abort");
    byId("suggestions").replaceChildren();
    number.focus();
  }

  // What came behind a refused change is not sent, or the order would be wrong. It waits in view.
  function setAside(change) {
    const { entry, action, label } = change;
    if (entry && !entry.number) return;
    const button = Object.assign(document.createElement("button"), { type: "button", className: "figure" });
    button.textContent = label ?? (entry.load ? `${entry.number} · ${entry.load} t` : entry.number);
    button.dataset.change = JSON.stringify(change);
    button.addEventListener("click", () => {
      button.remove();
      if (action) return act(action);
      setAside({ entry: typed() });
      fill(entry);
      load.focus();
    });
    byId("discard").before(button);
  }

  const unsent = () => [...byId("unsent").querySelectorAll("[data-change]")];
  byId("discard").addEventListener("click", () => {
    unsent().forEach((button) => button.remove());
    number.focus();
  });

  // It outlasts a visit to the register or a reload: a vehicle typed and never stored would be missing, unnoticed.
  const storageKey = `unsent:${location.pathname}`;
  JSON.parse(sessionStorage.getItem(storageKey) ?? "[]").forEach(setAside);
  addEventListener("pagehide", () => {
    waiting.splice(0).forEach(setAside);
    sessionStorage.setItem(storageKey, `[${unsent().map((button) => button.dataset.change)}]`);
  });

  // After a double tap the button is gone, and nothing is done twice.
  const act = (action) => document.querySelector(`#actions [value="${action}"]`)?.click();

  // One change at a time, since each names the revision that the one before it made. The others wait their turn.
  document.addEventListener("submit", (event) => {
    const row = event.submitter?.closest(".vehicle");
    if (!busy || !(row || event.target === form)) return;
    event.preventDefault();
    event.stopPropagation();
    if (row) {
      const label = `${event.submitter.textContent} ${row.querySelector(".identity button").textContent}`;
      waiting.push({ action: event.submitter.value, label });
    } else if (number.value) {
      waiting.push({ entry: typed() });
      clear();
    }
  }, true);

  document.addEventListener("htmx:beforeRequest", ({ detail }) => {
    if (detail.requestConfig.verb !== "post") return;
    busy = true;
    const sent = detail.elt === form && Object.fromEntries(detail.requestConfig.formData);
    if (sent && sent.number === number.value && sent.load === load.value) clear();
    detail.xhr.addEventListener("loadend", () => setTimeout(detail.xhr.status === 200 ? goOn : giveBack, 0, sent));
  });

  function goOn() {
    busy = false;
    while (!busy && waiting.length) {
      const { entry, action } = waiting.shift();
      if (entry) htmx.ajax("post", form.action, { source: form, values: entry });
      else act(action);
    }
  }

  function giveBack(sent) {
    busy = false;
    waiting.splice(0).forEach(setAside);
    if (!sent) return;
    setAside({ entry: typed() });
    fill(sent);
    (byId("feedback").dataset.focus === "load" ? load : number).focus();
  }

  // The address brought a vehicle back from the register: reloading must not bring it again.
  const address = new URL(location);
  for (const name of ["number", "load"]) address.searchParams.delete(name);
  history.replaceState(null, "", address);
}

if (byId("entry")) setUpEntry(byId("entry"));

// Findings come and go above the list: the row under a finger must stay there.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const list = byId("actions");
  if (detail.requestConfig.elt !== list) return;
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
  if (opener) htmx.ajax("get", opener.dataset.dialog, { source: dialog, target: "#dialog-body", values: { leg: document.querySelector("#seen [name=leg]").value } });
  if (target.closest("[data-close]")) dialog.close();
});

// A modal dialog would hide the bar that tells of a lost connection, so it takes the bar in.
const outageHome = byId("outage").nextElementSibling;
document.addEventListener("htmx:afterSwap", ({ detail }) => {
  if (detail.target.id !== "dialog-body" || dialog.open || detail.xhr.getResponseHeader("HX-Trigger")) return;
  dialog.prepend(byId("outage"));
  dialog.showModal();
  dialog.scrollTop = 0;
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
