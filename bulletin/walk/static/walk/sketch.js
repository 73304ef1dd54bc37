// With no engine running, the list is the server's last one with the waiting changes pencilled in.
// Nothing is judged here: whatever a change may have altered is left blank.
"use strict";

function sketch(serverView, changes) {
  const view = structuredClone(serverView);
  const undone = new Set(changes.map((change) => change.undoes));
  const indexOf = (number) => view.cards.findIndex((card) => card.number === number);
  const withoutSetting = (card) => Object.assign(card, { shown: null, regime: null, lever: null, cock: null, braked: null, also: [], ticks: [] });
  let isReordered = false;

  for (const change of changes.filter(({ id }) => !undone.has(id))) {
    const index = indexOf(change.vehicle);
    const card = view.cards[index];
    if (change.do === "tick") {
      const others = card?.ticks?.filter((kind) => kind !== change.tick);
      if (others && change.leg_start === view.leg_start) card.ticks = change.shown ? [...others, change.tick] : others;
    } else if (change.do === "test") {
      view.test = null;
      for (const each of view.cards) each.is_watched = false;
    } else if (card && ["isolate", "restore"].includes(change.do)) {
      Object.assign(withoutSetting(card), { is_isolated: change.do === "isolate", is_watched: false });
    } else if (card && change.do === "correct") {
      Object.assign(withoutSetting(card), { mass: null, load: change.typed.load ? `${change.typed.load} t` : card.load });
    } else if (change.do === "undo") {
      // What it takes back may be in the server's list already.
      isReordered ||= !changes.some(({ id }) => id === change.undoes);
    } else {
      isReordered = true;
      reorder(view.cards, change, index, indexOf(change.behind));
    }
    if (change.do !== "tick") view.undoable = ["undo", "test"].includes(change.do) ? null : change.id;
  }

  if (isReordered) {
    view.cards.forEach((card, index) => Object.assign(withoutSetting(card), { position: index + 1, faults: [], is_watched: false }));
    Object.assign(view, { order: view.cards.map((_card, index) => index), test: null });
  }
  return { ...view, refusals: {} };
}

function reorder(cards, change, index, ahead) {
  if (change.do === "add") {
    const load = change.typed.load ? `${change.typed.load} t` : null;
    cards.splice(ahead < 0 ? cards.length : ahead + 1, 0, { number: change.vehicle, load, can_isolate: true, takes_figures: true });
  } else if (index >= 0) {
    const [card] = cards.splice(index, 1);
    if (change.do !== "remove") cards.splice(Math.max(index + (change.do === "up" ? -1 : 1), 0), 0, card);
  }
}
