// A large file goes up in slices.

const TRIES = 5;

async function send(url, body) {
  for (let tried = 1; ; tried++) {
    const response = await fetch(url, { method: "POST", body }).catch(() => null);
    if (response || tried === TRIES) return response?.json().catch(() => ({})) ?? {};
    await new Promise((resolve) => setTimeout(resolve, 1000 * tried));
  }
}

async function uploadInSlices(form, file, progress) {
  const sliceBytes = Number(form.dataset.sliceBytes);
  let urls = { slice: form.action };
  for (let offset = 0; offset < file.size; offset += sliceBytes) {
    const body = new FormData(form);
    body.set("file", file.slice(offset, offset + sliceBytes), file.name);
    body.set("size_bytes", file.size);
    body.set("offset", offset);
    progress.value = offset / file.size;
    urls = await send(urls.slice, body);
    if (!urls.slice) throw new Error(urls.detail ?? form.dataset.broken);
  }
  location.assign(urls.import);
}

document.querySelector("#upload")?.addEventListener("submit", async (event) => {
  const form = event.target;
  const [file] = form.elements.file.files;
  if (file.size <= Number(form.dataset.sliceBytes)) return;
  event.preventDefault();
  const [button, progress, alert] = ["button", "progress", "[role=alert]"].map((part) => form.querySelector(part));
  [button.disabled, progress.hidden, alert.hidden] = [true, false, true];
  try {
    if (file.size > Number(form.dataset.fileBytes)) throw new Error(form.dataset.tooLarge);
    await uploadInSlices(form, file, progress);
  } catch (error) {
    [alert.textContent, alert.hidden] = [error.message, false];
  }
  [button.disabled, progress.hidden] = [false, true];
});
