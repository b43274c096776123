// A driver's taps. Each is kept on the phone until the service has it, and has an id, so that it counts once.
"use strict";
const WORDS = { "on-way": "On the way", done: "Done", "no-access": "No access" }, EVERY = 10_000, RETRY = 3000, GUARD = 400, PATIENCE = 15_000; // ms
const signal = document.querySelector("#signal"), address = `${location.pathname}/taps`;
const cards = [...document.querySelectorAll(".taps")].map(box => ({ box, job: JSON.parse(box.dataset.job), day: box.dataset.day }));
const isFor = card => tap => tap.job === card.job && tap.day === card.day;
let isSending = false, trouble = "", last = {};

// Each tap has a key of its own, so that two tabs cannot lose each other's. A browser may have no storage at all.
const spare = {}, storage = (() => {
  try {
    localStorage.setItem("minlat", "");
    return localStorage;
  } catch {
    return spare;
  }
})();
const keyOf = tap => `${address} ${tap.id}`;
const waiting = () => Object.keys(storage).filter(key => key.startsWith(`${address} `)).map(key => JSON.parse(storage[key])).sort((a, b) => a.turn - b.turn);

function draw() {
  const taps = waiting(), known = JSON.parse(storage[address] ?? "[]").map(([job, day, status]) => ({ job, day, status }));
  for (const card of cards) {
    const status = [...known, ...taps].findLast(isFor(card))?.status ?? "", said = card.box.querySelector(".said");
    const isOver = status === "done" || status === "no-access", isUnsent = taps.some(isFor(card));
    said.textContent = WORDS[status] ?? "";
    if (isUnsent && trouble) said.append(Object.assign(document.createElement("small"), { textContent: "Not sent yet" }));
    said.hidden = !said.textContent;
    for (const button of card.box.querySelectorAll("button")) button.hidden = button.value ? isOver || button.value === status : !status;
    card.box.dataset.status = status;
    card.box.hidden = false;
  }
  signal.textContent = trouble === "gone" ? "This link does not work any more. Ask your dispatcher for a new one."
    : `No signal. ${taps.length ? `${taps.length} ${taps.length > 1 ? "taps are" : "tap is"} kept, and will be sent.` : "This is the last list that came."}`;
  signal.hidden = !trouble;
}

async function send() {
  if (isSending) return;
  isSending = true;
  try {
    for (let tap, isCurrent = false; (tap = waiting()[0]) || !isCurrent;) {
      const body = tap && JSON.stringify({ id: tap.id, job: tap.job, day: tap.day, status: tap.status, ago: (Date.now() - tap.at) / 1000 });
      const reply = await fetch(address, { method: tap ? "POST" : "GET", body, signal: AbortSignal.timeout(PATIENCE) });
      if (reply.status === 404) return void (trouble = "gone");
      if (!reply.ok && !(tap && [409, 422].includes(reply.status))) throw new Error("It is to be sent again.");
      const state = reply.ok && await reply.json();
      if (tap) delete storage[keyOf(tap)];
      if (!(isCurrent = Boolean(state))) continue;
      storage[address] = JSON.stringify(state.statuses);
      trouble = "";
      if (state.plan !== signal.dataset.plan && !waiting().length) return location.reload();
    }
  } catch {
    trouble = "no signal";
  } finally {
    isSending = false;
    draw();
  }
}

document.addEventListener("click", event => {
  const button = event.target.closest(".taps button"), card = cards.find(each => each.box === button?.parentElement);
  if (!card || (card === last.card && event.timeStamp - last.at < GUARD)) return; // a double tap's second half would land on another button
  last = { card, at: event.timeStamp };
  const id = crypto.getRandomValues(new Uint32Array(4)).join("-"), turn = (waiting().at(-1)?.turn ?? 0) + 1;
  const tap = { id, turn, job: card.job, day: card.day, status: button.value, at: Date.now() };
  storage[keyOf(tap)] = JSON.stringify(tap);
  draw();
  send();
});

addEventListener("online", send);
document.addEventListener("visibilitychange", send);
setInterval(() => document.hidden || send(), EVERY);
setInterval(() => trouble === "no signal" && waiting().length && send(), RETRY);
navigator.serviceWorker?.register("/static/offline.js", { scope: "/driver/" }).then(() => navigator.serviceWorker.ready)
  .then(({ active }) => active.postMessage(location.pathname), () => {});
draw();
send().then(() => { // today's next job, if there is much above it
  const now = new Date(), today = new Date(now - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
  const next = cards.find(card => card.day >= today && ["", "on-way"].includes(card.box.dataset.status));
  if (next && next !== cards[0] && !scrollY && !document.querySelector("#changes")) next.box.closest(".card").scrollIntoView();
});
