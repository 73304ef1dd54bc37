// What every page does: the theme, menus, confirmations, and saying so when a request fails.
"use strict";

const YEAR_S = 365 * 24 * 3600;
const DOUBLE_CLICK_MS = 2000;
const outage = document.getElementById("outage");
let failedRequest = null;

function switchTheme() {
  const root = document.documentElement;
  const dark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = dark ? "light" : "dark";
  document.cookie = `theme=${root.dataset.theme}; path=/; max-age=${YEAR_S}; samesite=lax`;
}

// While `data-outage` is on the body, a page's stylesheet must not let a verdict look current.
function showOutage(cause) {
  outage.hidden = !cause;
  document.body.toggleAttribute("data-outage", Boolean(cause));
  for (const text of outage.querySelectorAll("[data-cause]")) text.hidden = text.dataset.cause !== cause;
}

// A page that keeps its own changes in order cancels the event, and sends them itself.
function retry() {
  if (!document.dispatchEvent(new Event("retry", { cancelable: true }))) return;
  if (!failedRequest?.elt.isConnected) return location.reload();
  const { verb, path, elt, formData } = failedRequest;
  htmx.ajax(verb, path, { source: elt, values: formData });
}

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-switch-theme]")) switchTheme();
  if (target.closest("[data-print]")) print();
  if (target.closest("[data-retry]")) retry();
  for (const menu of document.querySelectorAll(".dropdown[open]")) menu.open = menu.contains(target);
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) {
    event.preventDefault();
    event.stopPropagation();
  }
}, true);

// The second half of a double click would be answered as a clash with the first.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.hasAttribute("data-once")) return;
  if (event.timeStamp - form.sentAt < DOUBLE_CLICK_MS) event.preventDefault();
  else form.sentAt = event.timeStamp;
});

// Signing in again in another tab changes the token, so it is read anew for each request.
document.addEventListener("htmx:configRequest", ({ detail }) => {
  detail.headers["X-CSRFToken"] = sending.csrfToken();
  delete detail.parameters.csrfmiddlewaretoken;
});

for (const name of ["htmx:sendError", "htmx:timeout", "htmx:responseError"]) {
  document.addEventListener(name, ({ detail }) => {
    const { status } = detail.xhr;
    // A failed poll must not take the place of the change that is waiting to be sent again.
    const isInQueue = detail.elt.hasAttribute("data-has-queue");
    if (!isInQueue && (detail.requestConfig.verb !== "get" || !failedRequest)) failedRequest = detail.requestConfig;
    showOutage(status === 0 ? "offline" : status === 401 ? "signed-out" : "refused");
  });
}

document.addEventListener("htmx:beforeOnLoad", ({ detail }) => {
  const answered = detail.xhr.status < 400 || [409, 422].includes(detail.xhr.status);
  if (answered && (detail.requestConfig.verb !== "get" || failedRequest?.verb !== "post")) {
    failedRequest = null;
    showOutage(null);
  }
});

addEventListener("offline", () => showOutage("offline"));

// On a phone the menu is wider than the screen.
const currentPage = document.querySelector(".menu [aria-current]");
if (currentPage) currentPage.parentElement.scrollLeft = currentPage.offsetLeft - innerWidth / 2;
