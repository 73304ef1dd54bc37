// The walk as a whole. Its address is `#/` for the trains that the device holds, or `#/trains/ID/LEG-START/TAB`.
"use strict";

const app = (() => {
  const POLL_EVERY_MS = 10_000;
  const TABS = ["list", ...passes.KINDS, "verdict"];
  let isReleaseWaiting = false;

  const addressOf = ({ legStart = train.legStart, tab = app.tab }) => `#/trains/${train.id}/${legStart}/${tab}`;
  const look = () => sending.sync(train.id ? { train: train.id, board: true } : { board: true });

  async function route() {
    const [, , id, legStart, tab] = location.hash.split("/");
    app.tab = TABS.includes(tab) ? tab : "list";
    const isAnotherTrain = (Number(id) || null) !== train.id;
    wagonCard.leave();
    show("told", "");
    await train.open(Number(id) || null, Number(legStart) || 0);
    scrollTo(0, 0);
    if (isAnotherTrain) look();
  }

  async function drawBoard() {
    const trains = (await store.trains()).sort((one, other) => one.departure_ms - other.departure_ms);
    const rows = trains.map((each) => [each.id, each.number, each.departure, each.route, age(each.clock)]);
    byId("no-train").hidden = trains.length > 0;
    fill("trains", rows, () => rows.map(([id, number, departure, route, fetched]) => element("a", { className: "card", href: `#/trains/${id}` },
      element("strong", {}, number), ` · ${departure}`, element("small", {}, [route, fetched].filter(Boolean).join(" · ")))));
  }

  function drawNavigation() {
    for (const link of byId("tabs").children) {
      link.href = addressOf({ tab: link.dataset.tab });
      link.ariaCurrent = link.dataset.tab === app.tab ? "page" : null;
    }
    const { legs, leg_start } = train.view;
    const isJudged = statusBar.hasVerdict();
    byId("legs").hidden = legs.length < 2;
    fill("legs", [legs, leg_start, app.tab, isJudged], () => legs.map((leg) => element("a",
      { href: addressOf({ legStart: leg.start }), ariaCurrent: leg.start === leg_start ? "true" : null },
      leg.name, isJudged && badge(`${leg.verdict.sign} ${leg.verdict.text}`, leg.verdict.tone))));
    byId("to-composer").href = train.held.address;
  }

  // Undo is for a slip that is seen at once, so it is offered only until the next tick.
  function drawUndo() {
    byId("last-change").hidden = !train.lastMade || train.lastMade.id !== train.view.undoable;
    show("last-label", train.lastMade?.label);
  }

  function draw() {
    const isOpen = Boolean(train.view);
    const isPass = passes.KINDS.includes(app.tab);
    document.title = `${isOpen ? train.held.number : say("trains")} · bulletin`;
    show("title", isOpen ? train.held.number : say("trains"));
    for (const id of ["train", "verdict", "to-composer"]) byId(id).hidden = !isOpen;
    byId("board").hidden = isOpen;
    byId("not-held").hidden = isOpen || !train.id;
    statusBar.draw();
    if (!isOpen) {
      thumb.offer(null);
      return drawBoard();
    }
    byId("list").hidden = app.tab !== "list";
    byId("pass").hidden = !isPass;
    byId("findings-page").hidden = app.tab !== "verdict";
    drawNavigation();
    drawUndo();
    passes.drawCounts();
    if (isPass) return wagonCard.draw();
    (app.tab === "list" ? vehicleList : findingsPage).draw();
    thumb.offer(passes.nextStep());
  }

  // Whether it was queued. If not, the page says why.
  async function change(fields) {
    const faults = await train.change(fields).catch(() => [{ text: say("not-kept") }]);
    show("told", faults?.map(({ text }) => text).join(" "));
    return !faults;
  }

  // The queue is on the device, so only what is being typed could be lost by starting a new release.
  function takeUpRelease() {
    if (isReleaseWaiting && !vehicleList.isTyping() && !document.querySelector("dialog[open]")) location.reload();
  }

  async function watchRelease() {
    const registration = await navigator.serviceWorker?.getRegistration();
    const isOutdated = sending.state.link === "online" && train.held && train.held.release !== document.body.dataset.release;
    if (isOutdated) registration?.update().catch(() => {});
    takeUpRelease();
  }

  const wasInstalled = Boolean(navigator.serviceWorker?.controller);
  navigator.serviceWorker?.addEventListener("controllerchange", () => {
    isReleaseWaiting = wasInstalled;
    takeUpRelease();
  });

  document.addEventListener("train-changed", draw);
  document.addEventListener("device-changed", train.refresh);
  document.addEventListener("device-cleared", () => device.isSigningOut || location.assign("/"));
  document.addEventListener("link-changed", () => train.refresh().then(watchRelease));
  document.addEventListener("engine-changed", () => {
    train.forgetEngine();
    train.refresh();
  });
  document.addEventListener("visibilitychange", () => document.hidden || (train.refresh(), look()));
  document.addEventListener("click", ({ target }) => target.closest("[data-close]")?.closest("dialog").close());
  addEventListener("hashchange", route);
  addEventListener("online", () => {
    if (engine.state === "failed") engine.start();
    look();
  });
  byId("undo").addEventListener("click", () => {
    const undone = train.lastMade;
    train.lastMade = null;
    if (undone) change({ do: "undo", undoes: undone.id });
  });
  setInterval(() => document.hidden || (train.refresh(), look()), POLL_EVERY_MS);

  return {
    tab: "list",
    draw,
    change,
    goTo: (place) => (location.hash = addressOf(place)),
    start() {
      const theme = document.cookie.match(/(?:^|; )theme=(light|dark)/)?.[1];
      if (theme) document.documentElement.dataset.theme = theme;
      engine.start();
      route().then(() => train.id || look());
    },
  };
})();

app.start();
