// What every page does: printing, confirming, counting down, and saying when it has gone stale.

// The server is asked each time, since a test may have begun after this page was opened.
async function printScreen(url) {
  const answer = await fetch(url).catch(() => null);
  if (answer?.ok) document.body.toggleAttribute("data-testing", !(await answer.json()).may_print);
  if (document.body.hasAttribute("data-testing")) alert(document.body.dataset.unprintable);
  else print();
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-print]");
  if (button) printScreen(button.dataset.print);
});
document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});
// Once a field is corrected its complaint goes, so that only those still to mend are red.
document.addEventListener("input", ({ target }) => {
  const field = target.closest(".invalid:has(.errorlist)");
  field?.classList.add("corrected");
  if (field) target.removeAttribute("aria-invalid");
});

document.addEventListener("htmx:afterRequest", ({ detail }) => {
  const polled = detail.requestConfig.elt.matches("[data-polled]");
  if (polled) document.getElementById("stale").hidden = detail.successful;
});

const endsAt = new WeakMap();
setInterval(() => {
  for (const element of document.querySelectorAll("[data-left-s]")) {
    if (!endsAt.has(element)) endsAt.set(element, performance.now() + 1000 * element.dataset.leftS);
    const left = Math.max(Math.round((endsAt.get(element) - performance.now()) / 1000), 0);
    element.textContent = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
  }
}, 250);
