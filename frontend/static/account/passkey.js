// data-passkey="create" or "get" on a form: asks the browser for a passkey, and submits the answer.
"use strict";

for (const form of document.querySelectorAll("form")) {
  const ceremony = form.dataset.passkey;
  if (!ceremony) continue;
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const options = JSON.parse(document.getElementById("passkey-options")?.textContent ?? "");
    try {
      form.credential.value = JSON.stringify(await webauthnJSON[ceremony](options));
      form.submit();
    } catch {
      form.querySelector("[data-failed]")?.removeAttribute("hidden");
    }
  });
}
