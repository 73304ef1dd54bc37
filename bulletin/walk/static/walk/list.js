// The list of vehicles: typing one in, and correcting one.
"use strict";

const vehicleList = (() => {
  const MOST_SUGGESTED = 4;
  const entry = byId("entry");
  const correction = byId("correction-form");
  let stock = [];
  // The number of the vehicle that the next one goes behind. Null for the tail.
  let behind = null;
  let corrected = null;

  const filledIn = (form) => Object.fromEntries([...new FormData(form)].filter(([, value]) => value.trim()));
  const about = (card) => ({ vehicle: card.number, vehicle_id: card.id });

  function showFaults(form, faults) {
    form.querySelector(".faults").replaceChildren(...faults.map(({ text }) => element("p", { className: "notice error" }, text)));
    const field = faults.length && form.elements[faults[0].path.split(".").at(-1).replace("load_kg", "load")];
    field?.closest?.("details")?.setAttribute("open", "");
    if (faults.length) (field ?? form.elements[0]).focus();
  }

  function suggest() {
    const digits = entry.elements.number.value.replace(/[\s.-]/g, "").toUpperCase();
    const found = digits.length < 3 ? [] : stock.filter(([key]) => key.includes(digits)).slice(0, MOST_SUGGESTED);
    byId("suggested").replaceChildren(...found.map(([, [number, type]]) => button(`${number} ${type}`, () => {
      entry.elements.number.value = number;
      byId("suggested").replaceChildren();
      entry.elements.load.focus();
    }, "figure")));
  }

  entry.elements.number.addEventListener("input", suggest);
  entry.elements.number.addEventListener("focus", async () => (stock = Object.entries((await store.fact("stock"))?.vehicles ?? {})));
  entry.elements.number.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    entry.elements.load.focus();
  });

  byId("letters").addEventListener("click", ({ currentTarget }) => {
    const { number } = entry.elements;
    number.inputMode = number.inputMode === "numeric" ? "text" : "numeric";
    currentTarget.ariaPressed = number.inputMode === "text";
    number.focus();
  });

  // The fields are emptied at once, so that the next vehicle can be typed, and filled again if this one is refused.
  entry.addEventListener("submit", async (event) => {
    event.preventDefault();
    const { number, ...typed } = filledIn(entry);
    if (!number) return entry.elements.number.focus();
    const place = behind;
    entry.reset();
    behind = null;
    suggest();
    entry.elements.number.focus();
    const faults = await train.change({ do: "add", vehicle: number.trim(), typed, behind: place ?? "" }).catch(() => [{ path: "", text: say("not-kept") }]);
    if (!faults) return showFaults(entry, []);
    if (entry.elements.number.value) return showFaults(entry, faults.map(({ text }) => ({ path: "", text: `${number}: ${text}` })));
    for (const [name, value] of Object.entries({ number, ...typed })) Object.assign(entry.elements[name], { value, checked: true });
    behind = place;
    showFaults(entry, faults);
    draw();
  });

  function switchBrake(card) {
    // A second tap on the same button would put back on the brake that the first isolated.
    if (card.is_isolated && !confirm(say("put-back-question", { number: card.number }))) return;
    app.change({ do: card.is_isolated ? "restore" : "isolate", ...about(card) });
  }

  function correct(card) {
    corrected = card;
    correction.reset();
    showFaults(correction, []);
    show("correction-title", card.number);
    correction.elements.load.placeholder = card.load ?? "";
    byId("correction-figures").hidden = !card.takes_figures;
    byId("correction-figures").open = !card.mass;
    // On a later leg the train may face the other way than its list.
    byId("correction-place").hidden = app.tab !== "list" && train.view.leg_start > 0;
    byId("correction").showModal();
  }

  correction.addEventListener("submit", async (event) => {
    event.preventDefault();
    const typed = filledIn(correction);
    const faults = Object.keys(typed).length && (await train.change({ do: "correct", typed, ...about(corrected) }).catch(() => [{ path: "", text: say("not-kept") }]));
    if (faults) showFaults(correction, faults);
    else byId("correction").close();
  });

  // It names the neighbour, so that it is refused if the server's order is not the one shown.
  function move(card, way) {
    const { cards } = train.view;
    const past = cards[cards.findIndex(({ number }) => number === card.number) + (way === "up" ? -1 : 1)];
    if (past) app.change({ do: way, past: past.number, ...about(card) });
  }

  byId("correction-place").addEventListener("click", ({ target }) => {
    if (!target.dataset.do) return;
    byId("correction").close();
    if (target.dataset.do === "remove") return app.change({ do: "remove", ...about(corrected) });
    if (target.dataset.do !== "add") return move(corrected, target.dataset.do);
    behind = corrected.number;
    app.goTo({ tab: "list" });
    draw();
    setTimeout(() => entry.elements.number.focus());
  });

  byId("at-tail").addEventListener("click", () => {
    behind = null;
    draw();
  });

  function row(card) {
    const figures = [["load", card.load], ["mass", card.mass], ["braked", card.braked]].filter(([, value]) => value);
    const canWrite = train.held.can_write;
    return element("li", { className: card.faults?.length ? "faulty" : "" },
      element("span", { className: "position" }, `${card.faults?.length ? "✖ " : ""}${card.position ?? "–"}`),
      element("div", { className: "identity" },
        canWrite ? button(card.number, () => correct(card), "number") : element("strong", {}, card.number),
        element("small", {}, [card.about, ...figures.map(([name, value]) => say(`row-${name}`, { value: value.replaceAll(" ", "\u00a0") }))].filter(Boolean).join(" · ")),
        card.is_isolated && badge(`▲ ${say("isolated")}`, "warning"),
      ),
      canWrite && card.can_isolate && button(say(card.is_isolated ? "put-back" : "isolate"), () => switchBrake(card), "quiet"),
    );
  }

  function draw() {
    entry.hidden = !train.held.can_write;
    byId("entry-place").hidden = !behind;
    show("entry-behind", behind && say("goes-behind", { number: behind }));
    // Only the rows that differ are made anew: laying all of a long train out again takes longer than judging it.
    const rows = byId("rows");
    train.view.cards.forEach((card, index) => {
      const shownContent = JSON.stringify([card, train.held.can_write]);
      const drawn = rows.children[index];
      if (drawn?.shownContent === shownContent) return;
      const made = Object.assign(row(card), { shownContent });
      if (drawn) drawn.replaceWith(made);
      else rows.append(made);
    });
    while (rows.children.length > train.view.cards.length) rows.lastChild.remove();
  }

  return { draw, correct, switchBrake, isTyping: () => Boolean(entry.elements.number.value) };
})();
