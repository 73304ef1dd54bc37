// One wagon at a time, from either end.
"use strict";

const wagonCard = (() => {
  let isFromTail = localStorage.getItem("walk-from") === "tail";
  // The number of the wagon that the agent stands at. Null for the first that is still to tick.
  let standingAt = null;
  let shownCard = null;

  const inWalkingOrder = (cards) => (isFromTail ? [...cards].reverse() : cards);
  // A wagon whose brake was just isolated is no longer watched, but the agent is still beside it.
  const stops = () => inWalkingOrder(train.cards().filter((card) => card.number === standingAt || passes.cardsOf(app.tab).includes(card)));
  const current = () => stops().find((card) => card.number === standingAt) ?? inWalkingOrder(passes.left(app.tab))[0];

  function standAt(card) {
    standingAt = card?.number ?? null;
    app.draw();
  }

  function turnBack() {
    isFromTail = !isFromTail;
    localStorage.setItem("walk-from", isFromTail ? "tail" : "head");
    standingAt = null;
  }

  const tick = (card, kind, shown = card.shown) => app.change({ do: "tick", tick: kind, vehicle: card.number, shown });

  function goOn(card) {
    const further = stops().slice(stops().findIndex((each) => each.number === card.number) + 1);
    standAt(further.find((each) => !passes.isTicked(each, app.tab)));
  }

  function action(card) {
    const kind = passes.cardsOf(app.tab).includes(card) ? app.tab : "handles";
    const isOutOfTurn = kind === "released" && !passes.isTicked(card, "applied");
    if (!train.held.can_write || !card.shown || passes.isTicked(card, kind) || isOutOfTurn) return { text: say("next"), run: () => goOn(card) };
    const text = kind === app.tab ? say(`tick-${kind}`) : say(card.is_isolated ? "tick-isolated" : "tick-handles");
    return {
      text,
      async run() {
        standingAt = card.number;
        if (await tick(card, kind)) goOn(card);
      },
    };
  }

  function remark(card) {
    if (!card.shown) return say(train.isJudged ? "setting-unknown" : "setting-awaited");
    if (passes.isTicked(card, app.tab)) return "";
    if (app.tab === "released" && card.is_watched && !passes.isTicked(card, "applied")) return say("not-applied");
    return card.lapsed.includes(app.tab) && !card.is_isolated ? say("tick-lapsed") : "";
  }

  function drawCard(card) {
    const isTicked = passes.isTicked(card, app.tab);
    show("card-position", `${card.position} / ${train.cards().length}`);
    show("card-number", card.number);
    show("card-about", [card.about, card.note].filter(Boolean).join(" · "));
    for (const name of ["mass", "load", "braked", "regime", "lever"]) show(`card-${name}`, card[name] || "—");
    show("card-cock", card.cock || (card.is_isolated ? say("isolated") : "—"));
    byId("card-cock").classList.toggle("unusual", Boolean(card.is_unusual || card.is_isolated));
    const tags = [...(card.faults ?? []).map((text) => [`✖ ${text}`, "error"]), ...[...(card.also ?? []), ...(card.tags ?? [])].map((text) => [text, "warning"])];
    fill("card-tags", tags, () => tags.map((each) => badge(...each)));
    show("card-remark", remark(card));
    byId("card-ticked").hidden = !isTicked;
    byId("card-actions").hidden = !train.held.can_write;
    show("card-brake", card.can_isolate && say(card.is_isolated ? "put-back" : app.tab === "handles" ? "isolate" : "brake-fails"));
  }

  function drawStrip(card) {
    const marks = inWalkingOrder(passes.cardsOf(app.tab)).map((each) => (each === card ? "here" : passes.isTicked(each, app.tab) ? "ticked" : ""));
    fill("strip", marks, () => marks.map((className) => element("i", { className })));
  }

  function draw() {
    const card = (shownCard = current());
    const { test } = train.view;
    show("pass-test", app.tab !== "handles" && test && `${test.label}. ${test.reason}`);
    show("direction", say(isFromTail ? "from-tail" : "from-head"));
    byId("wagon").hidden = !card;
    const count = passes.cardsOf(app.tab).length;
    const nothingToTick = app.tab === "handles" ? "no-vehicle" : train.view.cards.every((each) => each.shown || !each.position) ? "no-test-due" : "test-unknown";
    show("pass-done", !card && say(count ? `done-${app.tab}` : nothingToTick));
    byId("steps").hidden = !count;
    drawStrip(card);
    if (card) drawCard(card);
    thumb.offer(card ? action(card) : passes.nextStep());
  }

  function step(by) {
    const all = stops();
    const index = shownCard ? all.findIndex((card) => card.number === shownCard.number) + by : by < 0 ? all.length - 1 : 0;
    standAt(all[Math.min(Math.max(index, 0), all.length - 1)]);
  }

  byId("back").addEventListener("click", () => step(-1));
  byId("forward").addEventListener("click", () => step(1));
  byId("direction").addEventListener("click", () => {
    turnBack();
    app.draw();
  });
  byId("card-brake").addEventListener("click", () => {
    standingAt = shownCard.number;
    vehicleList.switchBrake(shownCard);
  });
  byId("card-correct").addEventListener("click", () => {
    standingAt = shownCard.number;
    vehicleList.correct(shownCard);
  });
  byId("untick").addEventListener("click", () => tick(shownCard, app.tab, ""));

  return { draw, turnBack, leave: () => (standingAt = null) };
})();
