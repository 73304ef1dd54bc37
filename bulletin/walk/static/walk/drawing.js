// What the parts of the walk draw with.
"use strict";

const byId = (id) => document.getElementById(id);

// The page holds each text, in its language.
function say(word, figures = {}) {
  const text = document.querySelector(`#words [data-word="${word}"]`).textContent;
  return text.replace(/\{(\w+)\}/g, (_whole, name) => figures[name]);
}

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

const button = (text, onclick, className = "") => element("button", { type: "button", onclick, className }, text);
const badge = (text, tone = "") => element("span", { className: `badge ${tone}` }, text);
const signOf = ({ sign }) => element("span", { className: "sign", ariaHidden: "true" }, sign);

// An element with nothing to say is hidden. A text that is the same is left alone, or a screen reader would repeat it.
function show(id, text) {
  byId(id).hidden = !text;
  if (byId(id).textContent !== (text || "")) byId(id).textContent = text || "";
}

// The same for what is made anew: a button must not be replaced between a finger's touch and its lift.
function fill(id, shown, make) {
  const content = JSON.stringify(shown);
  if (byId(id).shownContent === content) return;
  byId(id).shownContent = content;
  byId(id).replaceChildren(...make().filter(Boolean));
}

function age(sinceClock) {
  const minutes = Math.floor((Date.now() - sinceClock) / 60_000);
  if (minutes < 0) return say("age-unknown");
  return minutes < 120 ? say("age-minutes", { count: minutes }) : say("age-hours", { count: Math.floor(minutes / 60) });
}

// No vehicle number is cut at the end of a line.
const unbroken = (text) => text.replace(/\d\d \d\d \d{4} \d{3}-\d/g, (number) => number.replaceAll(" ", "\u00a0").replace("-", "\u2060-\u2060"));
const speedOf = ({ speed_kmh }) => (speed_kmh ? ` · ${speed_kmh}\u00a0km/h` : "");

// The button under the thumb. `action` is { text, run } or { text, href }; with neither, it only says what is awaited.
const thumb = (() => {
  const DOUBLE_TAP_MS = 400;
  const next = byId("next");
  let action = null;
  let isResting = false;

  const draw = () => next.setAttribute("aria-disabled", isResting || !(action?.run || action?.href));

  // A glove taps twice. The second tap must not tick a wagon that nobody has seen.
  next.addEventListener("click", async () => {
    if (next.ariaDisabled === "true") return;
    isResting = true;
    draw();
    try {
      await (action.href ? location.assign(action.href) : action.run());
    } finally {
      setTimeout(() => {
        isResting = false;
        draw();
      }, DOUBLE_TAP_MS);
    }
  });

  return {
    offer(offered) {
      action = offered;
      byId("thumb").hidden = !action;
      show("next", action?.text);
      draw();
    },
  };
})();
