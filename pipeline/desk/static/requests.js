// Talking to the desk, and telling the reviewer how it went.

export const root = document.body.dataset.root;
export const CLOSED = "The desk is not running. Nothing that you saved is lost: start it again, and open its new address.";

export class Refusal extends Error {
  constructor(message, status = 0) {
    super(message);
    this.status = status;
  }
}

export function refusalOf(status, text) {
  try {
    return new Refusal(JSON.parse(text).problem, status);
  } catch {
    return new Refusal(text, status);
  }
}

export async function ask(url, body) {
  const sending = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(url, sending).catch(() => {
    throw new Refusal(CLOSED);
  });
  if (!response.ok) throw refusalOf(response.status, await response.text());
  return response.json();
}

let fading;

export function tell(text, { lasting = false } = {}) {
  const toast = document.getElementById("toast");
  toast.textContent = text;
  toast.onclick = () => tell("");
  clearTimeout(fading);
  if (!lasting) fading = setTimeout(() => (toast.textContent = ""), 6000);
}

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

addEventListener("unhandledrejection", ({ reason }) => reason instanceof Refusal && tell(reason.message, { lasting: true }));
