// Files dropped anywhere on the page, or chosen with a button, become one submission.

import { CLOSED, element, refusalOf, root, tell } from "./requests.js";

const maxBytes = Number(document.body.dataset.maxBytes);
const maxDocuments = Number(document.body.dataset.maxDocuments);

async function* filesUnder(entry, path) {
  if (entry.isFile) {
    yield [await new Promise((...ends) => entry.file(...ends)), path || entry.name];
    return;
  }
  const reader = entry.createReader();
  for (let batch; (batch = await new Promise((...ends) => reader.readEntries(...ends))).length; ) {
    for (const inner of batch) yield* filesUnder(inner, path ? `${path}/${inner.name}` : inner.name);
  }
}

async function dropped(transfer) {
  const entries = [...transfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  if (!entries.some((entry) => entry.isDirectory)) return [[...transfer.files].map((file) => [file, file.name])];
  const isOneFolder = entries.length === 1;
  const files = [];
  for (const entry of entries) {
    for await (const file of filesUnder(entry, isOneFolder ? "" : entry.name)) {
      if (files.push(file) > maxDocuments) break;
    }
  }
  return [files, isOneFolder && entries[0].name];
}

function send(files, folder, previous) {
  const refuse = (text) => tell(text, { lasting: true });
  if (!files.length) return refuse("There is no file in what you dropped.");
  if (files.length > maxDocuments) return refuse(`A submission may have ${maxDocuments} files at most.`);
  if (files.reduce((sum, [file]) => sum + file.size, 0) > maxBytes) {
    return refuse(`A submission may have ${maxBytes / 1e6} MB at most.`);
  }
  const form = new FormData();
  for (const [file, name] of files) form.append("files", file, name);
  if (folder) form.append("folder", folder);
  if (previous) form.append("previous", previous);
  // Unlike fetch, this reports how far an upload has got.
  const request = new XMLHttpRequest();
  request.upload.onprogress = ({ loaded, total }) => tell(`Copying to the desk: ${Math.round((100 * loaded) / total)}%`);
  request.onerror = () => refuse(`The files could not be copied. Either one cannot be opened, or: ${CLOSED}`);
  request.onload = () => {
    if (request.status !== 200) return refuse(refusalOf(request.status, request.responseText).message);
    location.href = `${root}/reviews/${JSON.parse(request.responseText).id}${previous ? "#since" : ""}`;
  };
  request.open("POST", `${root}/submissions`);
  request.send(form);
}

/** `previous` is the submission that an upload replaces, if any. */
export function takeUploads(previous) {
  const veil = document.getElementById("veil");
  const chooser = element("input", { type: "file", multiple: true, hidden: true });
  document.body.append(chooser);
  chooser.onchange = () => {
    send([...chooser.files].map((file) => [file, file.name]), null, previous);
    chooser.value = "";
  };
  addEventListener("click", ({ target }) => target.closest("[data-choose]") && chooser.click());
  // A picture dragged within the page would count as a file.
  addEventListener("dragstart", (event) => event.target instanceof HTMLImageElement && event.preventDefault());
  for (const type of ["dragenter", "dragover"]) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      veil.hidden = false;
    });
  }
  addEventListener("dragleave", ({ relatedTarget }) => (veil.hidden = !relatedTarget || veil.hidden));
  addEventListener("drop", async (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    veil.hidden = true;
    const [files, folder] = await dropped(event.dataTransfer);
    send(files, folder, previous);
  });
}
