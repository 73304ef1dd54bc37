// What is always in view: the link, the queue, the verdict, and whatever awaits a decision.
"use strict";

const statusBar = (() => {
  const waiting = () => train.items.filter(store.isWaiting);

  function drawLink() {
    const count = waiting().length;
    const { link } = sending.state;
    show("link", link === "unknown" ? "" : say(`link-${link}`));
    show("queue-count", count ? say("to-send", { count }) : say("all-sent"));
    byId("open-queue").hidden = false;
    byId("open-queue").classList.toggle("owing", count > 0);
    byId("signed-out").hidden = link !== "signed-out";
    byId("sign-in").search = new URLSearchParams({ next: location.pathname + location.hash });
    fill("queue-items", waiting(), () => waiting().map((item) => element("li", {},
      element("span", { className: "muted" }, `${new Date(item.clock).toLocaleTimeString(document.documentElement.lang, { timeStyle: "short", hourCycle: "h23" })} · ${item.number} · `),
      item.label,
    )));
    byId("queue-empty").hidden = count > 0;
  }

  // Never a verdict for a list that is known to lack something.
  function whyNoVerdict() {
    if (train.isBehind()) return say("copy-behind");
    if (device.setAside(train.held.address)) return say("set-aside");
    if (Object.keys(train.view.refusals).length) return say("will-be-refused");
    if (train.isConfirmed() || train.isJudged) return null;
    return say(`engine-${engine.state === "ready" ? "failed" : engine.state}`);
  }

  function ruling() {
    if (train.held.undecided.length) return { text: say("undecided"), tone: "error", sign: "✖" };
    const why = whyNoVerdict();
    if (why) return { text: say("no-verdict"), tone: "unsure", sign: "?", basis: why };
    if (train.isConfirmed()) return { ...train.serverView.ruling, basis: say("from-server"), totals: train.serverView.totals };
    return { ...train.view.verdict, basis: say("provisional", { age: age(train.held.clock) }), totals: train.view.totals, isProvisional: true };
  }

  function drawVerdict() {
    const shown = ruling();
    byId("verdict").className = `ruling ${shown.tone}${shown.isProvisional ? " provisional" : ""}`;
    show("verdict-sign", shown.sign);
    show("verdict-text", shown.text + speedOf(shown));
    show("verdict-basis", shown.basis);
    byId("totals").hidden = !shown.totals;
    for (const name of ["mass", "length", "braked"]) show(`total-${name}`, shown.totals?.[name]);
  }

  async function decide(word, undecided) {
    const body = new URLSearchParams({ decision: `${word}:${undecided.map(({ id }) => id)}` });
    const headers = { "X-CSRFToken": sending.csrfToken(), "HX-Request": "true" };
    const response = await fetch(`${train.held.address}decide/`, { method: "POST", body, headers }).catch(() => null);
    show("told", response?.ok ? "" : say("decide-online"));
    await sending.sync({ train: train.id });
  }

  function undecidedNotices() {
    const { undecided, can_write } = train.held;
    const held = undecided.filter((each) => each.is_held);
    const choices = (all, keep, drop) => can_write && element("div", { className: "row" },
      button(say(keep), () => decide("keep", all)),
      drop && button(say(drop), () => decide("drop", all)),
    );
    return [
      ...undecided.map((each) => element("div", { className: "notice error stack tight" },
        element("p", {}, element("strong", {}, each.title), ` · ${each.by} · ${say(each.is_held ? "not-made" : "made")}`),
        element("p", {}, each.reason),
        each.is_held ? choices([each], "keep", "drop") : choices([each], "looked"),
      )),
      held.length > 1 && choices(held, "keep-all", "drop-all"),
    ];
  }

  function discard(items) {
    if (confirm(say("discard-question", { count: items.length }))) store.dequeue(items.map((item) => item.place));
  }

  function refusedTrainNotices() {
    return [...sending.state.refusedTrains].map(([id, status]) => {
      const items = waiting().filter((item) => item.train === id);
      const text = say(status === "404" ? "train-gone" : "train-refused", { number: items[0]?.number, count: items.length, status });
      return items.length > 0 && element("div", { className: "notice error stack tight" },
        element("p", {}, text), element("div", {}, button(say("discard"), () => discard(items))));
    });
  }

  const refusalNotices = () => train.waiting().filter((item) => train.view.refusals[item.change.id]).map((item) =>
    element("p", { className: "notice error" }, element("strong", {}, item.label), ` · ${train.view.refusals[item.change.id]}`));

  function drawNotices() {
    const ofTrain = train.view && [train.held.undecided, train.view.refusals];
    fill("decisions", [[...sending.state.refusedTrains], sending.state.refusedTrains.size && waiting().length, ofTrain], () => [
      ...refusedTrainNotices(),
      ...(ofTrain ? [...undecidedNotices(), ...refusalNotices()] : []),
    ]);
  }

  byId("open-queue").addEventListener("click", () => byId("queue").showModal());
  byId("send-now").addEventListener("click", () => sending.sync({ train: train.id }));

  return {
    hasVerdict: () => !train.held.undecided.length && !whyNoVerdict(),
    draw() {
      drawLink();
      drawNotices();
      if (train.view) drawVerdict();
    },
  };
})();
