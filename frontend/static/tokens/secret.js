// Reloading this page must not make a second secret.
history.replaceState(null, "", location.href);

document.getElementById("copy").addEventListener("click", async ({ target }) => {
  const secret = document.getElementById("secret");
  getSelection().selectAllChildren(secret);
  try {
    await navigator.clipboard.writeText(secret.textContent);
    target.textContent = "Copied";
  } catch {
    target.textContent = "Selected: copy it with the keyboard";
  }
});
