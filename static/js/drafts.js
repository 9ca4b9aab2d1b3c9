// What has been typed survives a change of language, and Back never asks to send a form again.

const STASH = "draft";

// Hidden fields say which test and step a form is for. The server's own are left as it sends them.
function identity(form) {
  return ["number", "step"].map((name) => form.elements[name]?.value).join() + new URL(form.action).pathname;
}

function typedInto(form) {
  return [...form.elements].filter(({ name, type }) => name && !["hidden", "password", "submit"].includes(type));
}

function isChoice({ type }) {
  return type === "radio" || type === "checkbox";
}

function keyOf(field) {
  return isChoice(field) ? `${field.name}=${field.value}` : field.name;
}

document.addEventListener("submit", ({ submitter }) => {
  if (submitter?.name !== "language" || submitter.closest("main")) return;
  const drafts = [...document.querySelectorAll("main form")].map((form) => [
    identity(form),
    Object.fromEntries(typedInto(form).map((field) => [keyOf(field), isChoice(field) ? field.checked : field.value])),
  ]);
  sessionStorage.setItem(STASH, JSON.stringify(Object.fromEntries(drafts)));
});

const drafts = JSON.parse(sessionStorage.getItem(STASH) ?? "{}");
sessionStorage.removeItem(STASH);
for (const form of document.querySelectorAll("main form")) {
  const draft = drafts[identity(form)] ?? {};
  for (const field of typedInto(form).filter((field) => keyOf(field) in draft)) {
    field[isChoice(field) ? "checked" : "value"] = draft[keyOf(field)];
  }
}
history.replaceState(null, "", location.href);
