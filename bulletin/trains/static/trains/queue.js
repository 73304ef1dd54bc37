// The composer's changes go to the server one at a time, in the order in which they were made.
// Each is also in the device's queue, which takes over as soon as one gets no answer.
"use strict";

// A change is { url, values, label }, with `isEntry` for a vehicle typed in the entry form. `queued` is what the
// device's queue would send for it; Undo and remedies have none, since they hold only for the page that showed them.
// The callbacks tell the entry form that its change was refused, or is taken up again.
function makeQueue({ onRefused, onTakenUp }) {
  const COPY_AFTER_MS = 2000;
  const trainId = Number(document.body.dataset.copies);
  const aside = makeAside(onTakenUp);
  const direct = [];
  let handedOver = [];
  let busy = false;
  let deviceId = null;
  let copyTimer = null;
  let forgetting = null;

  const seen = () => document.getElementById("seen");
  const revision = () => Number(seen().querySelector("[name=revision]").value);
  // A browser that stores nothing can still compose while it has a network.
  const quietly = (promise) => promise.catch(() => null);
  const ready = quietly(Promise.all([store.deviceId().then((id) => (deviceId = id)), readQueue()]));
  navigator.locks?.request(sending.ownName, () => new Promise(() => {}));

  async function readQueue() {
    const before = handedOver.length;
    const waiting = (await store.queue()).filter((item) => item.train === trainId && store.isWaiting(item));
    handedOver = waiting.filter((item) => item.sender !== sending.ownName);
    const items = handedOver.map(({ label }) => Object.assign(document.createElement("li"), { textContent: label }));
    document.querySelector("#pending ol").replaceChildren(...items);
    if (before && !handedOver.length) lookAgain();
  }

  function keep(change, sender) {
    const asOfMs = Number(seen().dataset.asOf);
    const shown = { revision: revision(), as_of_ms: asOfMs, at_ms: asOfMs + Date.now() - (seen().shownClock ?? Math.round(performance.timeOrigin)) };
    const made = { id: change.id, user: Number(document.body.dataset.user), ...shown, ...change.queued };
    const { number } = document.getElementById("composer").dataset;
    return quietly(store.enqueue({ train: trainId, number, label: change.label, change: made, sender }));
  }

  async function add(given) {
    await ready;
    const change = { ...given, id: store.newToken() };
    if (!handedOver.length) {
      direct.push({ ...change, place: change.queued && keep(change, sending.ownName) });
      return sendNext();
    }
    if (!change.queued || !(await keep(change))) aside.add(given);
    sending.sync({ train: trainId });
  }

  function sendNext() {
    if (busy || !direct.length) return;
    busy = true;
    const [change] = direct;
    change.revision ??= revision();
    const values = { ...change.values, revision: change.revision, change: change.id, device: deviceId ?? "" };
    htmx.ajax("post", change.url, { source: "#sender", values }).catch(() => {});
  }

  async function settle(status) {
    const [first] = direct;
    if (status === 200) {
      direct.shift();
      const madeRevision = revision();
      first.place?.then((place) => place && quietly(store.amend(place, { madeRevision })));
    } else if (status === 422 || (status === 409 && (first.isEntry || !first.queued))) {
      setAllAside();
    } else {
      // After a colleague's change too: the device's queue tells a clash from a change that can simply be made.
      if (status === 409) document.getElementById("feedback").replaceChildren();
      await handOver();
    }
    busy = false;
    sendNext();
  }

  async function handOver() {
    while (direct.length) {
      const change = direct.shift();
      const place = await change.place;
      // It keeps its revision: if only its answer was lost, it is not made twice.
      if (!place) aside.add({ ...change, place: undefined });
      else await store.amend(place, { sender: null }).then(readQueue);
    }
    sending.sync({ train: trainId });
  }

  // What came behind a refused change is not sent, or the order would be wrong.
  function setAllAside() {
    const all = direct.splice(0);
    const [refused, ...behind] = all.map(({ place, revision: _sentOn, ...change }) => change);
    if (refused.queued && !refused.isEntry) aside.add(refused);
    behind.forEach(aside.add);
    if (refused.isEntry) onRefused(refused);
    const places = Promise.all(all.map(({ place }) => place));
    forgetting = quietly(places.then((kept) => store.dequeue(kept.filter(Boolean)))).then(() => (forgetting = null));
  }

  // A link waits until a refused change has left the device's queue, or the next page would send it again.
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    if (!link || !forgetting) return;
    event.preventDefault();
    forgetting.then(() => link.click());
  });

  // A dialog sends its own form. It stays open, unsent, while earlier changes wait.
  document.addEventListener("htmx:beforeRequest", (event) => {
    const { requestConfig, xhr, elt } = event.detail;
    if (requestConfig.verb !== "post") return;
    const isQueued = elt.id === "sender";
    if (!isQueued && (direct.length || handedOver.length)) {
      event.preventDefault();
      return sending.sync({ train: trainId });
    }
    busy = true;
    xhr.addEventListener("loadend", () => setTimeout(() => {
      if (isQueued) return settle(xhr.status);
      busy = false;
      sendNext();
    }));
  });

  // The device's copy follows the page, once the agent pauses. Until then the walk knows that it is behind.
  document.addEventListener("htmx:oobAfterSwap", ({ detail }) => {
    if (detail.target.id !== "seen") return;
    seen().shownClock = Date.now();
    quietly(store.setFact(`revision:${trainId}`, revision()));
    clearTimeout(copyTimer);
    copyTimer = setTimeout(() => sending.sync({ train: trainId }), COPY_AFTER_MS);
  });
  quietly(store.setFact(`revision:${trainId}`, revision()));

  document.addEventListener("retry", (event) => {
    if (!handedOver.length) return;
    event.preventDefault();
    sending.sync({ train: trainId });
  });
  document.addEventListener("device-changed", () => quietly(readQueue()));

  return { add, setAside: aside.add, last: () => direct.at(-1) };
}
