// The page's side of the engine's worker.
"use strict";

const engine = (() => {
  const calls = new Map();
  let worker = null;
  let lastId = 0;

  // `state` is "starting", "ready", "absent" where the site has no runtime, or "failed".
  function setState(state) {
    engine.state = state;
    document.dispatchEvent(new Event("engine-changed"));
  }

  function fail(state, cause) {
    if (cause) console.warn(cause);
    worker.terminate();
    for (const { reject } of calls.values()) reject(new Error(state));
    calls.clear();
    setState(state);
  }

  function onMessage({ data }) {
    if (data.isReady) setState("ready");
    if (data.failure) fail(data.failure, data.error);
    const call = calls.get(data.id);
    calls.delete(data.id);
    if (data.error) call?.reject(new Error(data.error));
    else call?.resolve(JSON.parse(data.json));
  }

  return {
    state: "starting",
    start() {
      worker = new Worker(`/walk/worker.js?release=${document.body.dataset.release}`, { type: "module" });
      worker.onmessage = onMessage;
      worker.onerror = (event) => {
        event.preventDefault();
        fail("failed", event.message);
      };
      setState("starting");
    },
    // See `bulletin.walk.device.calls`.
    call: (name, given) => new Promise((resolve, reject) => {
      calls.set(++lastId, { resolve, reject });
      worker.postMessage({ id: lastId, name, json: JSON.stringify(given) });
    }),
  };
})();
