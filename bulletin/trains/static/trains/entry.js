// The composer's keyboard entry, and its buttons that change the train at a touch.
// The fields are emptied as they are sent, so that the next vehicle can be typed at once,
// and filled again if the server refuses them.
"use strict";

function setUpEntry(form) {
  const { number, load } = form.elements;
  const typedFields = [...form.querySelectorAll("input[name]:not([type=hidden], [type=checkbox]), select")];
  const figures = [...form.querySelectorAll("#own-figures > .figures :is(input, select)")];
  const queue = makeQueue({ onRefused: giveBack, onTakenUp: takeUp });

  function typed(submitter) {
    const { csrfmiddlewaretoken, ...values } = Object.fromEntries(new FormData(form, submitter));
    const label = values.load ? `${values.number} · ${values.load} t` : values.number;
    const { number: vehicle, ...others } = values;
    return { url: form.action, values, label, isEntry: true, queued: { do: "add", vehicle, typed: others } };
  }

  const match = (selector) => [...form.querySelectorAll(selector)].find((each) => each.dataset.for === number.value.trim());

  number.addEventListener("keydown", (event) => {
    if (event.key === "ArrowDown") document.querySelector("[data-choose]")?.focus();
    const only = match("[data-only]");
    if (event.key !== "Enter" || only?.hasAttribute("data-needs-no-load")) return;
    event.preventDefault();
    if (only) number.value = only.dataset.only;
    if (number.value) load.focus();
  });

  document.addEventListener("click", ({ target }) => {
    const choice = target.closest("[data-choose]");
    if (!choice) return;
    number.value = choice.dataset.choose;
    load.focus();
    htmx.trigger(number, "input");
  });

  // A phone's keypad has no Tab, so Enter goes on to the next blank figure, and adds the vehicle after the last.
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !figures.includes(event.target)) return;
    event.preventDefault();
    const isLikeLast = form.elements.like_series.checked && figures.filter((field) => field.value).length === 1;
    const next = figures.slice(figures.indexOf(event.target) + 1).find((field) => !field.value);
    if (next && !isLikeLast) next.focus();
    else form.requestSubmit();
  });

  document.getElementById("letters").addEventListener("click", ({ currentTarget }) => {
    const withLetters = number.inputMode === "numeric";
    number.inputMode = withLetters ? "text" : "numeric";
    currentTarget.setAttribute("aria-pressed", withLetters);
    number.focus();
  });

  function fill(values) {
    for (const field of typedFields) field.value = values[field.name] ?? "";
  }

  function clear() {
    fill({});
    htmx.trigger(number, "htmx:abort");
    document.getElementById("suggestions").replaceChildren();
    number.focus();
  }

  function putInFields(change) {
    if (number.value) queue.setAside(typed());
    fill(change.values);
  }

  function giveBack(change) {
    putInFields(change);
    (form.elements[document.getElementById("feedback").dataset.focus] ?? number).focus();
  }

  function takeUp(change) {
    if (!change.isEntry) return queue.add(change);
    putInFields(change);
    load.focus();
  }

  function enter(submitter) {
    if (submitter?.hasAttribute("data-like-last")) form.elements.like_series.checked = true;
    const change = typed(submitter);
    if (!change.values.number && (queue.last() || document.querySelector("#pending li"))) return;
    clear();
    queue.add(change.values.number ? change : { ...change, queued: null });
  }

  function act(actions, button) {
    const vehicle = button.closest(".vehicle")?.querySelector(".identity button").textContent;
    const { csrfmiddlewaretoken, selected, ...values } = Object.fromEntries(new FormData(actions, button));
    // A double tap does nothing twice, unless twice means something.
    if (queue.last()?.values.do === values.do && !/^(up|down|undo)/.test(values.do)) return;
    const label = button.ariaLabel ?? (vehicle ? `${button.textContent} ${vehicle}` : button.textContent);
    const [word, id] = values.do.split(":");
    const queued = vehicle ? { do: word, vehicle, vehicle_id: Number(id) } : word === "turn" ? { do: word } : null;
    queue.add({ url: actions.action, values, label, queued });
  }

  document.addEventListener("submit", (event) => {
    if (!event.target.hasAttribute("data-queued")) return;
    event.preventDefault();
    if (event.target === form) enter(event.submitter);
    else if (event.submitter) act(event.target, event.submitter);
  });

  document.getElementById("discard").addEventListener("click", () => number.focus());

  // The address brought a vehicle back from the register: reloading must not bring it again.
  const address = new URL(location);
  for (const name of ["number", "load"]) address.searchParams.delete(name);
  history.replaceState(null, "", address);
}

if (document.getElementById("entry")) setUpEntry(document.getElementById("entry"));
