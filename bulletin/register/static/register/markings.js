// Shows the part of the plate that the chosen device and regimes call for. The server ignores the rest.
"use strict";

const LEVER_POSITIONS = 3;
const flank = document.querySelector("[data-markings]");

function show(selector, wanted) {
  for (const element of flank.querySelectorAll(selector)) element.hidden = !wanted(element.dataset);
}

function layOut() {
  const { device, positions, alike } = flank.closest("form").elements;
  const regimes = [...flank.querySelectorAll("[name=regimes]:checked")].map((box) => box.value);
  const stepped = ["manual", "automatic"].includes(device.value);
  const hasBoth = regimes.includes("G") && regimes.includes("P");
  const shared = hasBoth && alike.checked;
  for (const option of positions.options) option.hidden = device.value === "manual" && option.value > LEVER_POSITIONS;
  show("[data-braked]", () => !["pipe", "none"].includes(device.value));
  show("[data-positions]", () => stepped);
  show("[data-proportional]", () => device.value === "proportional");
  show("[data-tare]", () => device.value !== "proportional");
  show("[data-alike]", () => hasBoth);
  show("[data-step]", ({ step }) => Number(step) < (stepped ? Number(positions.value) : 1));
  show("[data-regime]", ({ regime }) => regimes.includes(regime) && !(shared && regime === "P"));
  flank.querySelector("[data-regime=G] b").textContent = shared ? "G·P" : "G";
}

// Enter goes on to the next figure, as a tablet's keypad has no Tab; after the last, it reaches the button.
function moveOn(event) {
  if (event.key !== "Enter" || !event.target.matches(".frame input")) return;
  event.preventDefault();
  const isShown = (each) => each.offsetParent && !each.closest("details:not([open])");
  const stops = [...event.target.form.querySelectorAll(".frame input, button.primary")].filter(isShown);
  const next = stops[stops.indexOf(event.target) + 1];
  next.focus();
  next.select?.();
}

if (flank) {
  flank.addEventListener("change", layOut);
  flank.addEventListener("keydown", moveOn);
  flank.querySelector("[data-tare]").addEventListener("click", () => {
    for (const input of flank.querySelectorAll("[data-step='0'] input")) input.value = "tare";
  });
  layOut();
}
