// Makes the page agree with a newer one. The focus, the scrolling and whatever is being typed stay as they are.
"use strict";

function morph(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  if ("dirty" in old.dataset || "own" in old.dataset) return;
  if (old.matches(".frame")) return old.replaceWith(fresh);
  const isOurs = name => name === "open" && old.matches("details");
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name) && !isOurs(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value && !isOurs(name)) old.setAttribute(name, value);
  const chosen = fresh.matches("select") && fresh.selectedIndex;
  morphChildren(old, fresh);
  if (old.matches("select")) old.selectedIndex = chosen;
  if (old.matches("input[data-change], .grid input")) Object.assign(old, { checked: fresh.checked }, old.value !== fresh.value && { value: fresh.value });
}

// A child with an id is matched by that, and any other by its place.
function morphChildren(old, fresh) {
  let at = old.firstChild;
  const dropUntil = node => {
    while (at !== node) {
      const gone = at;
      at = at.nextSibling;
      gone.remove();
    }
  };
  for (const child of [...fresh.childNodes]) {
    let twin = at;
    if (child.id) while (twin && twin.id !== child.id) twin = twin.nextSibling;
    if (!twin || twin.nodeName !== child.nodeName || twin.id !== child.id) {
      old.insertBefore(child, at);
      continue;
    }
    dropUntil(twin);
    at = twin.nextSibling;
    morph(twin, child);
  }
  dropUntil(null);
}
