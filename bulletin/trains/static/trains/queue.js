// The composer's changes go to the server one at a time, in the order in which they were made.
// Until the server has taken a change, it is on the device and, after any failure, in view.
"use strict";

// A change is { url, values, label }, with `isEntry` for a vehicle typed in the entry form.
// The callbacks tell the entry form that its change was refused, got no answer, is being sent, or is taken up again.
function makeQueue({ onRefused, onOutage, onSending, onTakenUp }) {
  const unsent = document.getElementById("unsent");
  const pending = document.getElementById("pending");
  const storagePrefix = `unsent:${location.pathname}:`;
  const waiting = [];
  let busy = false;
  let stalled = false;

  const remember = (change) => localStorage.setItem(storagePrefix + change.id, JSON.stringify(change));
  const forget = (change) => localStorage.removeItem(storagePrefix + change.id);

  let lastId = 0;
  function identified(change) {
    lastId = Math.max(lastId + 1, Date.now());
    return { ...change, id: lastId };
  }

  function showWaiting() {
    const items = (stalled ? waiting : []).map(({ label }) => Object.assign(document.createElement("li"), { textContent: label }));
    pending.querySelector("ol").replaceChildren(...items);
  }

  function add(change) {
    waiting.push(identified(change));
    remember(waiting.at(-1));
    showWaiting();
    sendNext();
  }

  function sendNext() {
    if (busy || !waiting.length) return;
    busy = true;
    const [change] = waiting;
    // A change keeps the revision that it was first sent on: if only its answer was lost, it is not made twice.
    change.revision ??= document.querySelector("#seen [name=revision]").value;
    onSending(change);
    htmx.ajax("post", change.url, { source: "#sender", values: { ...change.values, revision: change.revision } }).catch(() => {});
  }

  function settle(status) {
    busy = false;
    stalled = ![200, 409, 422].includes(status);
    if (status === 200) forget(waiting.shift());
    else if (stalled) onOutage(waiting[0]);
    else setAllAside();
    showWaiting();
    if (!stalled) sendNext();
  }

  // What came behind a refused change is not sent, or the order would be wrong.
  function setAllAside() {
    const [refused, ...behind] = waiting.splice(0);
    if (refused.isEntry || refused.needsFreshPage) forget(refused);
    else setAside(refused);
    behind.forEach(setAside);
    if (refused.isEntry) onRefused(refused);
  }

  function setAside({ revision, ...given }) {
    const change = given.id ? given : identified(given);
    remember(change);
    const button = Object.assign(document.createElement("button"), { type: "button", className: "figure", textContent: change.label });
    button.dataset.change = change.id;
    button.addEventListener("click", () => {
      button.remove();
      forget(change);
      onTakenUp(change);
    });
    document.getElementById("discard").before(button);
  }

  document.getElementById("discard").addEventListener("click", () => {
    for (const button of unsent.querySelectorAll("[data-change]")) {
      forget({ id: button.dataset.change });
      button.remove();
    }
  });

  // A dialog sends its own form. It stays open, unsent, while earlier changes wait.
  document.addEventListener("htmx:beforeRequest", (event) => {
    const { requestConfig, xhr, elt } = event.detail;
    if (requestConfig.verb !== "post") return;
    const isQueued = elt.id === "sender";
    if (!isQueued && waiting.length) {
      event.preventDefault();
      return sendNext();
    }
    busy = true;
    xhr.addEventListener("loadend", () => setTimeout(() => {
      if (isQueued) return settle(xhr.status);
      busy = false;
      sendNext();
    }));
  });

  document.addEventListener("retry", (event) => {
    if (!waiting.length) return;
    event.preventDefault();
    sendNext();
  });

  Object.keys(localStorage).filter((key) => key.startsWith(storagePrefix)).sort()
    .forEach((key) => setAside(JSON.parse(localStorage.getItem(key))));

  return {
    add,
    setAside,
    last: () => waiting.at(-1),
    // While the line is down, a vehicle that is typed again takes the place of its first typing.
    replaceStalled(isSame, change) {
      const earlier = stalled && !busy && waiting.find(isSame);
      if (!earlier) return false;
      remember(Object.assign(earlier, change));
      sendNext();
      return true;
    },
  };
}
