// The train that is open: its copy, its waiting changes, and the view that comes of the two.
"use strict";

const train = (() => {
  const FRESH_MS = 30_000;
  let handedOver = {};
  let lastAtMs = 0;
  let turn = Promise.resolve();

  // The queue and the engine are worked on by one task at a time, in the order of the taps.
  function inTurn(task) {
    const result = turn.then(task);
    turn = result.catch(() => {});
    return result;
  }

  const changes = () => train.items.filter((item) => item.train === train.id).map((item) => item.change);

  async function handOver() {
    const stockHash = await store.fact("stock-hash");
    const copyName = `${train.id}@${train.held.as_of_ms}`;
    if (handedOver.stockHash !== stockHash) await engine.call("hold_stock", { stock: await store.fact("stock") });
    if (handedOver.stockHash !== stockHash || handedOver.copyName !== copyName) {
      const books = await store.booksOf(train.held);
      await engine.call("hold_train", { train: train.held.copy, books, language: document.documentElement.lang });
    }
    handedOver = { stockHash, copyName };
  }

  // Null where the engine can't say: entry must go on whatever becomes of it.
  async function ask(name, given) {
    if (engine.state !== "ready") return null;
    try {
      await handOver();
      return await engine.call(name, { queue: changes(), ...given });
    } catch (error) {
      console.warn(error);
      handedOver = {};
      return null;
    }
  }

  const serverNowMs = () => train.held.as_of_ms + Math.max(Date.now() - train.held.clock, 0);

  async function read() {
    const id = train.id;
    const stored = await store.trainWithQueue(id ?? 0);
    if (id !== train.id) return;
    Object.assign(train, stored);
    if (!train.held) return Object.assign(train, { view: null });
    const serverView = train.held.views.find((view) => view.leg_start === train.legStart) ?? train.held.views[0];
    const judged = await ask("view", { leg_start: train.legStart, now_ms: serverNowMs() });
    if (id === train.id) Object.assign(train, { serverView, isJudged: Boolean(judged), view: judged ?? sketch(serverView, changes()) });
  }

  async function readAndDraw() {
    await read();
    document.dispatchEvent(new Event("train-changed"));
  }

  let isRefreshDue = false;
  function refresh() {
    if (isRefreshDue) return turn;
    isRefreshDue = true;
    return inTurn(() => {
      isRefreshDue = false;
      return readAndDraw();
    });
  }

  // Gives the faults of a change that the engine refuses. That one is not queued.
  function change(fields) {
    // These are as they were on the screen, whatever has arrived by this change's turn.
    const { id, held, view } = train;
    const shown = { revision: held.revision, as_of_ms: held.as_of_ms, leg_start: view.leg_start, composition: view.composition };
    lastAtMs = Math.max(serverNowMs(), ...changes().map(({ at_ms }) => at_ms + 1), lastAtMs + 1);
    const made = { id: store.newToken(), user: train.user.id, at_ms: lastAtMs, ...shown, ...fields };
    return inTurn(async () => {
      const tried = made.do !== "tick" && id === train.id && (await ask("attempt", { change: made }));
      if (tried?.faults) return tried.faults;
      if (tried?.vehicle) made.vehicle = tried.vehicle;
      train.lastMade = { id: made.id, label: labelOf(made) };
      await store.enqueue({ train: id, number: held.number, label: train.lastMade.label, change: made }, { isQuiet: true });
      await readAndDraw();
      sending.sync({ train: id });
      return null;
    });
  }

  function labelOf(made) {
    const title = say(made.do === "tick" && made.shown ? `ticked-${made.tick}` : `do-${made.do}`, { number: made.vehicle });
    return made.typed?.load ? `${title} · ${made.typed.load} t` : title;
  }

  return {
    id: null,
    legStart: 0,
    held: null,
    view: null,
    items: [],
    lastMade: null,
    refresh,
    change,
    advice: () => inTurn(() => ask("advice", { leg_start: train.view.leg_start })),
    open(id, legStart) {
      if (id !== train.id) Object.assign(train, { held: null, view: null });
      Object.assign(train, { id, legStart });
      return refresh();
    },
    forgetEngine() {
      handedOver = {};
    },
    // The cards of the leg, from head to tail.
    cards: () => train.view.order.map((index) => train.view.cards[index]),
    waiting: () => train.items.filter((item) => item.train === train.id && store.isWaiting(item)),
    // The composer showed a later train than this copy and the changes that followed it.
    isBehind: () => train.seenRevision > train.held.revision + changes().length - train.waiting().length,
    // The server has just spoken, and nothing but ticks has happened since.
    isConfirmed() {
      const isFresh = sending.state.link === "online" && Math.abs(Date.now() - train.held.clock) < FRESH_MS;
      return isFresh && !train.isBehind() && changes().every((each) => each.do === "tick");
    },
  };
})();
