// The findings, the remedies and the working.
"use strict";

const findingsPage = (() => {
  let advisedOn = null;

  const finding = (each) => element("details", { className: `finding ${each.tone}` },
    element("summary", {}, signOf(each), element("span", {}, element("strong", {}, each.title), unbroken(each.text))),
    element("p", { className: "muted small" }, each.rule),
  );

  const remedy = (each) => element("div", { className: "remedy" },
    element("div", {}, ...each.steps.map((step) => element("p", {}, unbroken(step)))),
    element("p", {}, `→ ${each.verdict.text}${speedOf(each.verdict)}`),
    train.held.can_write && button(say("apply"), () => app.change({ do: "remedy", shown: each.name })),
  );

  const working = (section) => element("details", {},
    element("summary", {}, section.name + speedOf(section)),
    ...section.working.map((line) => element("p", { className: "small" }, line)),
  );

  // The search takes a moment, so it is made only while this page is open, and once for a train as it stands.
  async function advise() {
    const subject = JSON.stringify([train.id, train.view.leg_start, train.view.cards, train.view.findings, train.isJudged]);
    if (subject === advisedOn) return;
    advisedOn = subject;
    byId("remedies").replaceChildren();
    byId("working").replaceChildren();
    const advice = train.isJudged && (await train.advice());
    if (subject !== advisedOn || !advice) return;
    if (advice.remedies.length) byId("remedies").append(element("h2", {}, say("remedies")), ...advice.remedies.map(remedy));
    if (advice.result) byId("working").append(element("h2", {}, say("working")), ...advice.result.sections.map(working));
  }

  return {
    draw() {
      const hasVerdict = statusBar.hasVerdict();
      const { findings } = train.isConfirmed() ? train.serverView : train.view;
      byId("judged").hidden = !hasVerdict;
      byId("not-judged").hidden = hasVerdict;
      byId("no-finding").hidden = findings.length > 0 || !train.view.cards.length;
      fill("findings", findings, () => findings.map(finding));
      if (hasVerdict) advise();
    },
  };
})();
