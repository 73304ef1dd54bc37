// The three passes along a train (handles, brakes applied, brakes released), and the step that comes after each.
"use strict";

const passes = (() => {
  const KINDS = ["handles", "applied", "released"];

  const cardsOf = (kind) => train.cards().filter((card) => kind === "handles" || card.is_watched);
  const isTicked = (card, kind) => Boolean(card.ticks?.includes(kind));
  const left = (kind) => cardsOf(kind).filter((card) => !isTicked(card, kind));
  const goTo = (tab) => () => app.goTo({ tab });

  // The agent stands where the last pass ended, and walks back.
  const turnInto = (tab) => () => {
    if (KINDS.includes(app.tab)) wagonCard.turnBack();
    app.goTo({ tab });
  };

  function nextStep() {
    const { view, held, serverView } = train;
    const composer = `${held.address}?leg=${Math.max(view.legs.findIndex((leg) => leg.start === view.leg_start), 0) + 1}`;
    if (!held.can_write || !view.cards.length) return null;
    if (train.isConfirmed() && serverView.stage === "issued") return { text: say("open-bulletin"), href: `${composer}#departure` };
    if (statusBar.hasVerdict() && view.verdict.tone === "error" && app.tab !== "verdict") return { text: say("see-why"), run: goTo("verdict") };
    const pass = KINDS.find((kind) => left(kind).length);
    if (pass) return { text: say(`start-${pass}`), run: turnInto(pass) };
    if (view.test && cardsOf("released").length) return { text: say("do-test"), run: openTest };
    if (!train.isConfirmed() || train.waiting().length) return { text: say("issue-online") };
    return serverView.stage === "to-issue" ? { text: say("issue"), href: `${composer}#to-issue` } : { text: say("open-composer"), href: composer };
  }

  function openTest() {
    const { watched_by } = byId("test-form").elements;
    watched_by.value ||= train.user.name ?? "";
    show("test-kind", train.view.test.label);
    byId("test").showModal();
  }

  byId("test-form").addEventListener("submit", async (event) => {
    event.preventDefault();
    const [applied_by, watched_by] = ["applied_by", "watched_by"].map((name) => event.target.elements[name].value.trim());
    if (applied_by.toLowerCase() === watched_by.toLowerCase() && !confirm(say("one-person"))) return;
    byId("test").close();
    if (train.view.test) await app.change({ do: "test", typed: { kind: train.view.test.kind, applied_by, watched_by } });
  });

  function drawCounts() {
    for (const kind of KINDS) {
      const count = cardsOf(kind).length;
      show(`count-${kind}`, count ? `${count - left(kind).length}/${count}` : "–");
    }
    show("count-list", String(train.view.cards.length));
    show("count-verdict", statusBar.hasVerdict() ? train.view.verdict.sign : "?");
  }

  return { KINDS, cardsOf, isTicked, left, nextStep, drawCounts };
})();
