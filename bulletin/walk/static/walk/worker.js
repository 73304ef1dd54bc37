// Runs the project's Python under Pyodide, away from the page. The site puts RELEASE and ENGINE before this text.

const COMPILED = { stdlib: `/walk/compiled/${RELEASE}/stdlib.zip`, site: `/walk/compiled/${RELEASE}/site.zip` };

async function fetched(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${address}: ${response.status}`);
  return response;
}

const bytesOf = async (address) => (await fetched(address)).arrayBuffer();

async function start() {
  // Only the service worker has these, and it may not be in charge yet.
  const compiled = (await self.caches?.match(COMPILED.site)) && (await bytesOf(COMPILED.site).catch(() => null));
  const { loadPyodide } = await import(ENGINE["pyodide.mjs"]);
  const [python, starter, ...archives] = await Promise.all([
    loadPyodide({ stdLibURL: compiled ? COMPILED.stdlib : ENGINE["python_stdlib.zip"] }),
    fetched(ENGINE["start.py"]).then((response) => response.text()),
    ...(compiled ? [compiled] : [ENGINE["libraries.zip"], ENGINE["engine.zip"]].map(bytesOf)),
  ]);
  for (const archive of archives) python.unpackArchive(archive, "zip", { extractDir: "/site" });
  python.runPython(starter);
  return { python, isCompiled: Boolean(compiled) };
}

// Module by module, so that a tap is answered in between.
async function keepCompiled(python) {
  for (const _step of python.globals.get("compile_modules")()) await new Promise((resolve) => setTimeout(resolve));
  const cache = await caches.open(`bulletin-${RELEASE}`);
  for (const [name, address] of Object.entries(COMPILED)) await cache.put(address, new Response(python.FS.readFile(`/tmp/${name}.zip`)));
}

async function serve() {
  if (!ENGINE) return postMessage({ failure: "absent" });
  const { python, isCompiled } = await start();
  const answer = python.globals.get("answer");
  onmessage = ({ data: { id, name, json } }) => {
    try {
      postMessage({ id, json: answer(name, json) });
    } catch (error) {
      postMessage({ id, error: String(error) });
    }
  };
  postMessage({ isReady: true });
  if (!isCompiled && self.caches) await keepCompiled(python).catch((error) => console.warn(error));
  postMessage({ isCompiled: true });
}

serve().catch((error) => postMessage({ failure: "failed", error: String(error) }));
