// Keeps the page's own files, so that a phone without signal can open it again. The network always comes first.

const FOLDER = new URL("..", location.href).pathname;
const PATIENCE = 4000; // Milliseconds. A weak signal fails slowly.

/** @param {Request} request */
async function fresh(request) {
  const cache = await caches.open("page");
  const url = request.url.split("#")[0];
  const kept = await cache.match(url);
  try {
    const response = await fetch(url, { signal: kept && AbortSignal.timeout(PATIENCE) });
    if (response.ok) await cache.put(url, response.clone());
    return response;
  } catch {
    return kept ?? Response.error();
  }
}

addEventListener("fetch", (/** @type {any} */ event) => {
  const { origin, pathname } = new URL(event.request.url);
  if (origin === location.origin && /^$|^(page|leaflet)\//.test(pathname.slice(FOLDER.length)))
    event.respondWith(fresh(event.request));
});

// The first visit loads the files before this script runs, so the page names them.
addEventListener("message", (/** @type {any} */ event) =>
  event.waitUntil(caches.open("page").then((cache) => cache.addAll(event.data))),
);
