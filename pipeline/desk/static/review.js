// One review: keeps the panel and the pages in step with the desk, and sends each change.

import { Pages } from "./pages.js";
import { Panel } from "./panel.js";
import { ask, root, tell } from "./requests.js";
import { takeUploads } from "./upload.js";
import { labelOf, ValueForm } from "./value-form.js";

// Most files are read within a second or two. After that, asking often only slows the reading.
const pollMs = () => (performance.now() < 3000 ? 120 : 500);
const PREPARE_MS = 600;
const [STALE, CLOSES_ERRORS] = [409, 428];
const $ = (id) => document.getElementById(id);
const url = `${root}/reviews/${document.body.dataset.review}`;

const pages = new Pages(url, figureClicked);
const panel = new Panel((...places) => pages.highlight(...places));
const valueForm = new ValueForm();
let state = {};
let loading = pages.load();
let picking = null;
let polling;

async function show(next) {
  const isFirst = state.state !== "ready";
  if (next.state !== "ready") {
    state = next;
    panel.showWaiting(next.panel);
    if (["waiting", "reading"].includes(next.state)) polling = setTimeout(refresh, pollMs());
    return;
  }
  await loading;
  await pages.markRead(next);
  state = next;
  document.title = `${next.title} · Review desk`;
  $("heading").innerHTML = next.heading;
  if (isFirst) pages.show(next.technical_file ?? 0);
  panel.show(next.panel);
  if (isFirst) setTimeout(prepare, PREPARE_MS);
}

// It only saves time, so a failure is left for the first correction to report.
const prepare = () => ask(`${url}/prepare`, {}).catch(() => {});

async function refresh() {
  clearTimeout(polling);
  await show(await ask(`${url}/state`));
}

const openDialog = () => document.querySelector("dialog[open]");

// Not modal, since a reviewer reads the pages while typing.
function open(dialog) {
  const opener = document.activeElement;
  for (const part of [$("panel"), document.querySelector("header")]) part.inert = true;
  dialog.show();
  dialog.dismiss = () => {
    dialog.close();
    for (const part of document.querySelectorAll("[inert]")) part.inert = false;
    if (opener.isConnected && opener !== document.body) opener.focus({ preventScroll: true });
    else panel.focus();
  };
}

/** Opens the dialog for one kind of change. `proposal` gives what that kind adds to the request. */
function propose(kind, proposal, prepare) {
  if (state.state !== "ready") return;
  const form = $(kind).querySelector("form");
  const [problem, submit] = [".problem", ".primary"].map((selector) => form.querySelector(selector));
  form.reset();
  problem.textContent = "";
  form.elements.who.value = state.reviewer;
  const first = prepare?.(form);
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (submit.disabled) return;
    const { who, why } = Object.fromEntries(new FormData(form));
    submit.disabled = true;
    problem.textContent = "";
    try {
      await show(await ask(`${url}/changes`, { kind, revision: state.revision, who, why, ...proposal(form.elements) }));
      $(kind).dismiss();
      tell(`Saved. The verdict is ${$("verdict").textContent.toLowerCase()}. ${$("margin").textContent}`);
    } catch (refusal) {
      if (refusal.status === STALE) await refresh();
      if (refusal.status === CLOSES_ERRORS) valueForm.warn(refusal.message);
      else problem.textContent = refusal.message;
    } finally {
      submit.disabled = false;
    }
  };
  open($(kind));
  first?.focus();
  first?.select?.();
}

function proposeValue(wishes) {
  propose("value", () => valueForm.proposal(), () => valueForm.fill(state, wishes));
}

function withContext(text) {
  return (form) => void (form.querySelector(".context").textContent = text);
}

/** `name` is the value that the next click on a figure gives: "" for any, and null to stop picking. */
function pick(name) {
  picking = name;
  $("picking").hidden = name === null;
  $("pages").classList.toggle("picking", name !== null);
  if (name === null) return;
  $("picking").firstElementChild.textContent = `Find ${name ? labelOf(name) : "the figure"} on the pages, and click it.`;
  pages.focusFigures();
}

function figureClicked(figure) {
  if (openDialog() && openDialog() !== $("value")) return;
  // What the reviewer has set out to give stays chosen, and so does what they have typed.
  const name = picking ?? (openDialog() && !valueForm.figure ? valueForm.name : "");
  pick(null);
  pages.highlight([figure], 0, { stay: true });
  if (openDialog()) valueForm.fill(state, { name, figure }).focus();
  else proposeValue({ name, figure });
}

const acts = {
  confirm: ({ name, setting }) => proposeValue({ name, setting, isConfirming: true }),
  enter: ({ name }) => proposeValue({ name }),
  pick: ({ name }) => pick(name),
  accept({ acceptance, alike }, item) {
    const others = Number(alike) ? `\nThis also accepts the ${alike} other ${alike === "1" ? "finding" : "findings"} of this kind.` : "";
    propose("accept", () => ({ value: acceptance }), withContext(item.querySelector(".message").textContent + others));
  },
  comment() {
    const proposal = ({ on_page, in_letter }) => ({
      name: in_letter.checked ? "letter" : "internal",
      ...(on_page.checked && !on_page.parentElement.hidden && { document: pages.document, page: pages.page }),
    });
    propose("comment", proposal, ({ elements: { on_page } }) => {
      pages.onTurn = () => {
        const { name, sizes } = pages.documents[pages.document] ?? {};
        on_page.nextElementSibling.textContent = `It is about page ${pages.page}${pages.documents.length > 1 ? ` of ${name}` : ""}`;
        on_page.parentElement.hidden = !sizes?.length;
      };
      pages.onTurn();
    });
  },
  sign() {
    const caveat = $("unanswered")?.firstElementChild.textContent ?? "";
    propose("sign", () => ({}), withContext(`${$("verdict").textContent}. ${$("summary").textContent} ${caveat}`));
  },
  undo({ number }) {
    const change = $("record").querySelector(`[data-key="change ${number}"] > div`);
    const lines = [...change.children].map((line) => line.textContent);
    propose("undo", () => ({ undoes: Number(number) }), withContext(lines.join("\n")));
  },
};

addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  const { act, dialog, close } = button?.dataset ?? {};
  if (act) acts[act](button.dataset, button.closest(".item"));
  if (dialog) open($(dialog));
  if (close !== undefined) button.closest("dialog").dismiss();
});

$("panel").addEventListener("submit", async (event) => {
  event.preventDefault();
  const { post } = event.target.dataset;
  const fields = new FormData(event.target);
  const answer = await ask(`${url}/${post}`, { ...Object.fromEntries(fields), chosen: fields.getAll("chosen") });
  if (post === "combine") return location.replace(`${root}/reviews/${answer.id}#since`);
  if (post === "read") loading = pages.load();
  await refresh();
});

$("pick").onclick = () => {
  $("value").dismiss();
  pick(valueForm.name);
};
$("picking").querySelector("button").onclick = () => pick(null);

const press = (selector, within) => within?.querySelector(selector)?.click();
const keys = {
  j: () => panel.step(1),
  k: () => panel.step(-1),
  n: () => panel.nextPlace(),
  c: () => press("[data-act=confirm]", panel.chosen),
  e: () => press("[data-act=enter]", panel.chosen),
  a: () => press("[data-act=accept]", panel.chosen),
  f: () => pages.focusFigures(),
  m: () => press("[data-act=comment]", $("panel")),
  u: () => press("[data-act=undo]", $("record")),
  s: () => press("[data-act=sign]", $("panel")),
  t: () => pages.turn(),
  "[": () => pages.goTo(pages.page - 1),
  "]": () => pages.goTo(pages.page + 1),
  "+": () => pages.zoom(1),
  "-": () => pages.zoom(-1),
  "?": () => open($("keys")),
  Escape: () => pick(null),
};

addEventListener("keydown", (event) => {
  if (event.key === "Escape") openDialog()?.dismiss();
  const isShortcut = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
  if (isShortcut || openDialog() || event.target.closest("input, select, textarea")) return;
  const tab = /^[1-9]$/.test(event.key) && document.querySelectorAll("[role=tab]")[event.key - 1];
  if (!tab && !Object.hasOwn(keys, event.key)) return;
  event.preventDefault();
  if (tab) tab.click();
  else keys[event.key]();
});

// With a dialog open the view stays as it is, so that saving is refused and the reviewer is told why.
addEventListener("focus", async () => {
  if (state.state !== "ready") return;
  if ((await ask(`${url}/revision`)) === state.revision || openDialog()) return;
  await refresh();
  tell("This submission was changed in another tab. The page now shows that.");
});

takeUploads(document.body.dataset.review);
refresh();
