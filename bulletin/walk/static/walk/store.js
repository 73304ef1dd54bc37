// What the device keeps: the queue of changes, and copies of trains, books and vehicles.
// A later release must open this database as it is, since changes may be waiting in it.
"use strict";

// A queued item is { place, train, number, label, change, clock }: `place` is its rank, and `clock` the device's
// time when it was made. The composer adds `sender` while it sends one itself, then `madeRevision` once it is taken.
const store = (() => {
  const TABLES = ["queue", "trains", "books", "facts"];
  const otherTabs = new BroadcastChannel("bulletin");
  let opened = null;

  const done = (request) => new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

  async function open() {
    const request = indexedDB.open("bulletin", 1);
    request.onupgradeneeded = () => {
      request.result.createObjectStore("queue", { keyPath: "place", autoIncrement: true });
      for (const name of TABLES.slice(1)) request.result.createObjectStore(name);
    };
    const database = await done(request);
    // Someone signed out. It stays closed, so that an answer still on its way is kept nowhere.
    database.onversionchange = () => {
      database.close();
      document.dispatchEvent(new Event("device-cleared"));
    };
    return database;
  }

  // "strict" waits for the disk: a change that is shown as queued outlives a dead battery.
  async function within(mode, work) {
    const transaction = (await (opened ??= open())).transaction(TABLES, mode, { durability: "strict" });
    const committed = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    const tables = Object.fromEntries(TABLES.map((name) => [name, transaction.objectStore(name)]));
    return (await Promise.all([work(tables), committed]))[0];
  }

  const read = (work) => within("readonly", work);
  const announce = () => document.dispatchEvent(new Event("device-changed"));
  otherTabs.onmessage = announce;

  // `isQuiet` is for a page that draws its own change.
  async function write(work, { isQuiet = false } = {}) {
    const result = await within("readwrite", work);
    otherTabs.postMessage("changed");
    if (!isQuiet) announce();
    return result;
  }

  const isWaiting = (item) => !item.madeRevision;
  const newToken = () => [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");

  // One transaction, so that a change is always either in the queue or in the copy.
  // A copy that was fetched while changes wait may already hold some of them, and is left out.
  function take(answer, sent = []) {
    return write(async ({ queue, trains, books, facts }) => {
      for (const item of sent) queue.delete(item.place);
      const items = await done(queue.getAll());
      for (const [hash, text] of Object.entries(answer.books)) books.put(text, hash);
      facts.put(answer.user, "user");
      for (const train of answer.trains) {
        const own = items.filter((item) => item.train === train.id);
        if (!sent.length && own.some(isWaiting)) continue;
        trains.put({ ...train, release: answer.release, clock: Date.now() }, train.id);
        for (const item of own) if (item.madeRevision <= train.revision) queue.delete(item.place);
      }
    });
  }

  function forgetTrains(isStale) {
    return write(async ({ queue, trains, books, facts }) => {
      const queued = new Set((await done(queue.getAll())).filter(isWaiting).map((item) => item.train));
      const needed = new Set();
      for (const train of await done(trains.getAll())) {
        if (isStale(train) && !queued.has(train.id)) {
          trains.delete(train.id);
          facts.delete(`revision:${train.id}`);
        } else for (const hash of bookHashesOf(train)) needed.add(hash);
      }
      for (const hash of await done(books.getAllKeys())) if (!needed.has(hash)) books.delete(hash);
    });
  }

  const bookHashesOf = ({ copy }) => [...Object.values(copy.books), ...Object.values(copy.borders_books)];

  return {
    isWaiting,
    newToken,
    take,
    forgetTrains,
    queue: () => read(({ queue }) => done(queue.getAll())),
    enqueue: (item, options) => write(({ queue }) => done(queue.add({ ...item, clock: Date.now() })), options),
    dequeue: (places) => write(({ queue }) => places.forEach((place) => queue.delete(place))),
    amend: (place, keys) => write(async ({ queue }) => {
      const item = await done(queue.get(place));
      if (item) queue.put({ ...item, ...keys });
    }),
    trains: () => read(({ trains }) => done(trains.getAll())),
    trainWithQueue: (id) => read(async ({ trains, queue, facts }) => ({
      held: await done(trains.get(id)),
      items: await done(queue.getAll()),
      seenRevision: (await done(facts.get(`revision:${id}`))) ?? 0,
      user: await done(facts.get("user")),
    })),
    bookHashes: () => read(({ books }) => done(books.getAllKeys())),
    booksOf: (train) => read(async ({ books }) => Object.fromEntries(
      await Promise.all(bookHashesOf(train).map(async (hash) => [hash, await done(books.get(hash))])),
    )),
    fact: (name) => read(({ facts }) => done(facts.get(name))),
    setFact: (name, value) => within("readwrite", ({ facts }) => facts.put(value, name)),
    deviceId: () => within("readwrite", async ({ facts }) => {
      const known = await done(facts.get("device"));
      const id = known ?? newToken();
      if (!known) facts.put(id, "device");
      return id;
    }),
    async erase() {
      await (opened ??= open());
      await done(indexedDB.deleteDatabase("bulletin"));
    },
  };
})();
