// Lets a driver's page open with no signal. Browsers allow that only over https, or on the service's own machine.
"use strict";
const CACHE = "minlat", SCRIPT = "/static/driver.js", PATIENCE = 6000; // ms

async function fetched(path) {
  const cache = await caches.open(CACHE), kept = await cache.match(path);
  const reply = await fetch(path, { headers: { Accept: "text/html" }, signal: kept && AbortSignal.timeout(PATIENCE) }).catch(() => null);
  if (reply?.ok) await cache.put(path, reply.clone());
  if (reply?.status === 404) await cache.delete(path); // the link has ended
  return reply && (reply.status < 500 || !kept) ? reply : kept ?? Response.error();
}

addEventListener("install", () => skipWaiting());
addEventListener("activate", event => event.waitUntil(clients.claim()));
addEventListener("message", event => event.waitUntil(Promise.all([event.data, SCRIPT].map(async path => await caches.match(path) ?? fetched(path)))));
addEventListener("fetch", event => {
  const { pathname } = new URL(event.request.url);
  if (event.request.mode === "navigate" || pathname === SCRIPT) event.respondWith(fetched(pathname));
});
