// The tabs and the chosen item of the panel, which outlive each new rendering of it.

const root = document.getElementById("panel");
const all = (selector, within = root) => [...within.querySelectorAll(selector)];

export class Panel {
  tab = location.hash.slice(1);
  #keys = {};
  #place = 0;

  /** `onPlaces` is told the chosen item's places, and which of them to turn to. */
  constructor(onPlaces) {
    this.onPlaces = onPlaces;
    root.addEventListener("click", ({ target }) => {
      const [tab, item, place] = ["[role=tab], [data-tab]", ".item", ".place"].map((selector) => target.closest(selector));
      if (tab) this.open(tab.dataset.tab ?? tab.getAttribute("aria-controls"), { focus: true });
      else if (place) this.choose(item, Number(place.dataset.place));
      else if (item && (item !== this.chosen || target.closest(".head"))) this.choose(item);
    });
    root.addEventListener("keydown", (event) => {
      const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
      const tabs = all("[role=tab]");
      if (step && tabs.includes(event.target)) tabs.at((tabs.indexOf(event.target) + step) % tabs.length).click();
    });
  }

  get body() {
    return root.querySelector("[role=tabpanel]:not([hidden])");
  }

  get chosen() {
    return this.body?.querySelector(".chosen");
  }

  get #items() {
    return this.body ? all(".item", this.body).filter((item) => !item.closest("details:not([open])")) : [];
  }

  showWaiting(html) {
    const fresh = Object.assign(document.createElement("div"), { innerHTML: html });
    const [bar, newBar] = [root, fresh].map((each) => each.querySelector("#progress"));
    // Only the bar is replaced, so that a click or the focus on "Stop" is not lost.
    if (bar && newBar) bar.replaceWith(newBar);
    else root.replaceChildren(...fresh.children);
    root.querySelector("input")?.focus();
  }

  show(html) {
    const isFirst = !this.body;
    const [scroll, wasOpen] = [this.body?.scrollTop, root.querySelector("details")?.open];
    const sums = new Map(all(".value").map((item) => [item.dataset.key, item.querySelector(".computed")?.textContent]));
    root.innerHTML = html;
    for (const item of all("#calculation .value")) {
      item.classList.toggle("moved", !isFirst && sums.get(item.dataset.key) !== item.querySelector(".computed")?.textContent);
    }
    if (wasOpen) root.querySelector("details")?.toggleAttribute("open");
    this.open(this.tab, { stay: !isFirst });
    if (!isFirst) this.body.scrollTop = scroll;
  }

  open(name, { focus = false, stay = false } = {}) {
    const tabs = all("[role=tab]");
    const chosen = tabs.find((tab) => tab.id === `tab-${name}`) ?? tabs[0];
    this.tab = chosen.getAttribute("aria-controls");
    history.replaceState(null, "", `#${this.tab}`);
    for (const tab of tabs) {
      Object.assign(tab, { ariaSelected: tab === chosen, tabIndex: tab === chosen ? 0 : -1 });
      document.getElementById(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
    }
    if (focus) chosen.focus();
    const kept = this.#items.find((item) => item.dataset.key === this.#keys[this.tab]);
    // A finding that has been settled gives way to the next that can be, and an error is only there to be read.
    const isDue = this.tab === "findings" && (!kept || (stay && kept.matches(".note")));
    const next = isDue && ((stay && this.body.querySelector(".item.review")) || this.body.querySelector(".item:is(.error, .review)"));
    if (next) this.choose(next);
    else if (kept) this.choose(kept, stay ? this.#place : 0, { stay });
    else this.onPlaces([], 0);
  }

  choose(item, place = 0, { stay = false } = {}) {
    [this.#keys[this.tab], this.#place] = [item.dataset.key, place];
    for (const each of all(".item", this.body)) {
      each.classList.toggle("chosen", each === item);
      each.querySelector(".head").ariaCurrent = each === item;
    }
    for (const each of all(".place", item)) each.ariaCurrent = Number(each.dataset.place) === place || null;
    const places = JSON.parse(item.dataset.places).map(([document, page, box, , , isGraph]) => ({ document, page, box, isGraph }));
    this.onPlaces(places, place, { stay });
  }

  step(by) {
    const items = this.#items;
    const item = items[this.chosen ? items.indexOf(this.chosen) + by : 0];
    if (!item) return;
    this.choose(item);
    item.querySelector(".head").focus({ preventScroll: true });
    item.scrollIntoView({ block: "nearest" });
  }

  nextPlace() {
    const count = this.chosen ? JSON.parse(this.chosen.dataset.places).length : 0;
    if (count) this.choose(this.chosen, (this.#place + 1) % count);
  }

  focus() {
    (this.chosen?.querySelector(".head") ?? root.querySelector("[aria-selected=true]"))?.focus({ preventScroll: true });
  }
}
