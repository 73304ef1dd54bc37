// What every page does for the device: it installs the app, sends what waits, and clears it all on signing out.
"use strict";

const device = (() => {
  const RETRY_EVERY_MS = 10_000;
  const SIGN_OUT_OWED = "sign-out-owed";
  const { user, userName, composes, copies } = document.body.dataset;
  const signOutForm = document.querySelector("[data-sign-out]");
  const banner = document.getElementById("waiting-changes");

  // The composer keeps these itself: changes that came behind one that was refused.
  const setAside = (address = "") => Object.keys(localStorage).filter((key) => key.startsWith(`unsent:${address}`)).length;
  const waiting = async () => (await store.queue()).filter(store.isWaiting);

  async function install() {
    if (!navigator.serviceWorker) return;
    navigator.storage?.persist?.();
    await navigator.serviceWorker.register(`/service-worker.js?language=${document.documentElement.lang}`);
    (await navigator.serviceWorker.ready).active.postMessage("fetch-engine");
  }

  // An engine's first start compiles it for the next ones. The board has that done while nobody waits for it.
  function compileEngine({ data }) {
    if (!data.toCompile || copies !== "board") return;
    const worker = new Worker(data.toCompile, { type: "module" });
    worker.onmessage = ({ data: told }) => (told.isCompiled || told.failure) && worker.terminate();
  }

  async function clear() {
    await store.erase();
    localStorage.clear();
    sessionStorage.clear();
    for (const registration of (await navigator.serviceWorker?.getRegistrations()) ?? []) await registration.unregister();
    for (const name of (await self.caches?.keys()) ?? []) await caches.delete(name);
  }

  // With no network the sign-in can't be ended, so the next page that opens ends it.
  async function endSignIn() {
    localStorage.setItem(SIGN_OUT_OWED, "yes");
    const request = { method: "POST", headers: { "X-CSRFToken": sending.csrfToken() }, signal: AbortSignal.timeout(10_000) };
    const response = await fetch(signOutForm.action, request).catch(() => null);
    if (response?.ok) return location.assign(response.url);
    const told = Object.assign(document.createElement("p"), { className: "notice warning", role: "alert", textContent: signOutForm.dataset.offline });
    document.body.replaceChildren(document.createElement("main"));
    document.querySelector("main").append(told);
  }

  async function signOut(event) {
    event.preventDefault();
    try {
      const count = (await waiting()).length + setAside();
      if (count && !confirm(signOutForm.dataset.warning.replace("{count}", count))) return;
      if (!count && sending.state.link === "offline" && !confirm(signOutForm.dataset.offlineWarning)) return;
      device.isSigningOut = true;
      await clear();
      await endSignIn();
    } catch {
      // A browser that stores nothing has nothing to clear, and must still sign out.
      signOutForm.submit();
    }
  }

  async function showWaiting() {
    // The composer lists those of its own train.
    const listed = document.getElementById("pending") && Number(copies);
    const elsewhere = (await waiting()).filter((item) => item.train !== listed);
    banner.hidden = !elsewhere.length;
    banner.querySelector("strong").textContent = elsewhere.length;
  }

  function keepInStep() {
    document.addEventListener("device-changed", showWaiting);
    addEventListener("online", () => sending.sync());
    setInterval(() => sending.sync({ ...(copies === "board" && !document.hidden && { board: true }) }), RETRY_EVERY_MS);
    showWaiting();
    sending.sync(copies ? (copies === "board" ? { board: true } : { train: Number(copies) }) : {});
  }

  signOutForm?.addEventListener("submit", signOut);
  if (!signOutForm) localStorage.removeItem(SIGN_OUT_OWED);
  else if (localStorage.getItem(SIGN_OUT_OWED)) endSignIn();
  else if (composes) {
    if (user) store.setFact("user", { id: Number(user), name: userName });
    navigator.serviceWorker?.addEventListener("message", compileEngine);
    install().catch((error) => console.warn(error));
    if (banner) keepInStep();
  }

  return { setAside, isSigningOut: false };
})();
