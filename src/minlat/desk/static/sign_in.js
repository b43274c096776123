// Signs in with the key, or with the ticket in the address that the command opened.
"use strict";
const form = document.querySelector("form"), error = form.querySelector(".error");

async function signIn(secret) {
  const reply = await fetch("/desk/sign-in", { method: "POST", body: secret }).catch(() => null);
  if (reply?.ok) location.replace("/desk");
  return reply;
}

form.addEventListener("submit", async () => {
  const reply = await signIn(form.key.value);
  error.textContent = reply ? "That is not the key." : "The service does not answer.";
  error.hidden = Boolean(reply?.ok);
});

const ticket = location.hash.slice(1);
history.replaceState(null, "", location.pathname);
if (ticket) signIn(ticket);
// A link from another site brings no cookie along, though this browser may have one.
else fetch("/desk/pulse").then(reply => reply.ok && location.replace("/desk"));
