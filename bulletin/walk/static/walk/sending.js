// Sends the queue in its order, and fetches copies. The server keeps a receipt for each change,
// so one whose answer was lost is simply sent again.
"use strict";

const sending = (() => {
  const PATIENCE_MS = 20_000;
  const CHANGES_A_REQUEST = 100;
  const BOARD_EVERY_MS = 2 * 60_000;
  const STOCK_EVERY_MS = 10 * 60_000;
  const KEPT_FOR_MS = 3 * 24 * 3600_000;

  class Unanswered extends Error {}
  class Refused extends Error {}

  // `link` is "unknown", "online", "offline" or "signed-out". `refusedTrains` has the HTTP status for each.
  const state = { link: "unknown", refusedTrains: new Map() };
  const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "";

  function setLink(link) {
    if (link === "offline" && state.link === "offline") return;
    state.link = link;
    document.dispatchEvent(new Event("link-changed"));
  }

  async function ask(address, body) {
    const headers = { Accept: "application/json", "Content-Type": "application/json", "X-CSRFToken": csrfToken() };
    const request = { headers, signal: AbortSignal.timeout(PATIENCE_MS), ...(body && { method: "POST", body: JSON.stringify(body) }) };
    const response = await fetch(address, request).catch(() => null);
    if (response?.status === 401) throw new Unanswered("signed-out");
    if (response && !response.ok && response.status <= 500) throw new Refused(response.status);
    // A gateway, or a Wi-Fi portal, may answer in the site's place.
    const answer = response?.ok && (await response.json().catch(() => null));
    if (!answer) throw new Unanswered("offline");
    return answer;
  }

  const withBooks = async (address) => `${address}?books=${(await store.bookHashes()).join()}`;

  // The composer holds a lock of its own name while it is open.
  async function openSenders() {
    const { held = [] } = (await navigator.locks?.query()) ?? {};
    return new Set([...held.map((lock) => lock.name), sending.ownName]);
  }

  async function sendTrain(train) {
    for (;;) {
      const waiting = (await store.queue()).filter((item) => item.train === train && store.isWaiting(item));
      const senders = await openSenders();
      if (!waiting.length || waiting.some((item) => item.sender && senders.has(item.sender))) return;
      const sent = waiting.slice(0, CHANGES_A_REQUEST);
      const changes = sent.map(({ change, clock }) => ({ ...change, age_ms: Date.now() - clock }));
      const body = { device: await store.deviceId(), changes };
      await store.take(await ask(await withBooks(`/walk/trains/${train}/changes/`), body), sent);
    }
  }

  // A train that the server refuses keeps its changes, and holds up no other.
  async function forTrain(train, work) {
    try {
      await work();
      state.refusedTrains.delete(train);
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      state.refusedTrains.set(train, error.message);
    }
  }

  async function fetchIfOld(name, everyMs, fetchIt) {
    if (Math.abs(Date.now() - ((await store.fact(name)) ?? 0)) < everyMs) return;
    await fetchIt();
    await store.setFact(name, Date.now());
  }

  async function fetchBoard() {
    await store.take(await ask(await withBooks("/walk/board/")));
    await store.forgetTrains((train) => Date.now() - train.clock > KEPT_FOR_MS);
  }

  async function fetchStock() {
    const answer = await ask(`/walk/stock/?has=${(await store.fact("stock-hash")) ?? ""}`);
    if (!answer.stock) return;
    await store.setFact("stock", answer.stock);
    await store.setFact("stock-hash", answer.sha256);
  }

  async function exchange({ train, board }) {
    const queued = new Set((await store.queue()).filter(store.isWaiting).map((item) => item.train));
    if (!queued.size && !train && !board) return;
    try {
      for (const each of queued) await forTrain(each, () => sendTrain(each));
      if (train && !queued.has(train)) await forTrain(train, async () => store.take(await ask(await withBooks(`/walk/trains/${train}/`))));
      if (board) await fetchIfOld("board-clock", BOARD_EVERY_MS, fetchBoard);
      if (train || board) await fetchIfOld("stock-clock", STOCK_EVERY_MS, fetchStock);
      setLink("online");
    } catch (error) {
      if (!(error instanceof Unanswered || error instanceof Refused)) throw error;
      setLink(error instanceof Unanswered ? error.message : "offline");
    }
  }

  // One exchange at a time, across tabs too. Those that are asked for meanwhile make one more.
  let running = Promise.resolve();
  let next = null;
  function sync(wanted = {}) {
    if (next) {
      Object.assign(next, wanted);
      return running;
    }
    next = { ...wanted };
    running = running.then(() => {
      const asked = next;
      next = null;
      return navigator.locks ? navigator.locks.request("bulletin-sync", () => exchange(asked)) : exchange(asked);
    }).catch((error) => console.warn(error));
    return running;
  }

  addEventListener("offline", () => setLink("offline"));

  return { state, sync, csrfToken, ownName: store.newToken() };
})();
