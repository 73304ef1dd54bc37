// Keeps the walk and its engine on the device, and opens the walk where the board or a train doesn't answer.
// The site puts RELEASE, APP, ENGINE and PAGES before this text.

const CACHE = `bulletin-${RELEASE}`;
const PATIENCE_MS = 6000;
const LANGUAGE = new URL(location).searchParams.get("language");
const ENGINE_FILES = Object.values(ENGINE ?? {});

async function keep(addresses) {
  const cache = await caches.open(CACHE);
  await Promise.all(addresses.map(async (address) => {
    if (await cache.match(address, { ignoreVary: true })) return;
    // The runtime's addresses name their content, so it outlives a release.
    const isRuntime = address.startsWith("/walk/runtime/");
    const earlier = isRuntime && (await caches.match(address, { ignoreVary: true }));
    const response = earlier || (await fetch(address, { cache: isRuntime ? "default" : "no-cache" }));
    if (!response.ok) throw new Error(`${address}: ${response.status}`);
    await cache.put(address, response);
  }));
}

// The first time, entry must not wait for the engine. Later, the old release serves until the new one is whole.
self.addEventListener("install", (event) => {
  event.waitUntil(keep(registration.active ? [...APP, ...ENGINE_FILES] : APP).then(skipWaiting));
});

self.addEventListener("activate", (event) => event.waitUntil((async () => {
  for (const name of await caches.keys()) if (name !== CACHE) await caches.delete(name);
  await clients.claim();
})()));

let fetchingEngine = null;
self.addEventListener("message", (event) => event.waitUntil((async () => {
  if (!ENGINE) return;
  await (fetchingEngine ??= keep(ENGINE_FILES).finally(() => (fetchingEngine = null)));
  const isCompiled = await caches.match(`/walk/compiled/${RELEASE}/site.zip`);
  if (!isCompiled) event.source.postMessage({ toCompile: APP.find((address) => address.startsWith("/walk/worker.js")) });
})()));

async function pageOrWalk(request, place) {
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const response = await Promise.race([fetch(request).catch(() => null), late]);
  return response && response.status <= 500 ? response : Response.redirect(`${PAGES[LANGUAGE] ?? PAGES.fr}#${place}`);
}

self.addEventListener("fetch", (event) => {
  const { request } = event;
  const { pathname, search } = new URL(request.url);
  const address = pathname + search;
  if (request.method !== "GET") return;
  if (APP.includes(address) || ENGINE_FILES.includes(address) || address.startsWith("/walk/compiled/")) {
    event.respondWith(caches.match(address, { cacheName: CACHE, ignoreVary: true }).then((kept) => kept ?? fetch(request)));
  } else if (request.mode === "navigate" && address === "/") {
    event.respondWith(pageOrWalk(request, "/"));
  } else if (request.mode === "navigate" && /^\/trains\/\d+\/(settings\/)?$/.test(pathname)) {
    event.respondWith(pageOrWalk(request, `/trains/${pathname.split("/")[2]}`));
  }
});
