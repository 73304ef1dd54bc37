// Changes that were not sent because one before them was refused. They stay in view until each is taken up or discarded.
"use strict";

function makeAside(onTakenUp) {
  const unsent = document.getElementById("unsent");
  const prefix = `unsent:${location.pathname}:`;
  let lastRank = 0;

  function show(key, change) {
    const button = Object.assign(document.createElement("button"), { type: "button", className: "figure", textContent: change.label });
    button.dataset.change = key;
    button.addEventListener("click", () => {
      forget(button);
      onTakenUp(change);
    });
    document.getElementById("discard").before(button);
  }

  function forget(button) {
    localStorage.removeItem(button.dataset.change);
    button.remove();
  }

  document.getElementById("discard").addEventListener("click", () => unsent.querySelectorAll("[data-change]").forEach(forget));
  for (const key of Object.keys(localStorage).filter((each) => each.startsWith(prefix)).sort()) {
    show(key, JSON.parse(localStorage.getItem(key)));
  }

  return {
    add(change) {
      lastRank = Math.max(lastRank + 1, Date.now());
      localStorage.setItem(prefix + lastRank, JSON.stringify(change));
      show(prefix + lastRank, change);
    },
  };
}
