// The pages of one document at a time. Only those near the window hold a picture.

import { ask, element } from "./requests.js";

const SVG = "http://www.w3.org/2000/svg";
const SETTLE_MS = 60;
const ZOOMS = [0.5, 0.75, 1, 1.4, 2, 3];
const $ = (id) => document.getElementById(id);

function position(target, [left, top, right, bottom], [width, height]) {
  const share = (length, whole) => `${(100 * length) / whole}%`;
  Object.assign(target.style, {
    left: share(left, width),
    top: share(top, height),
    width: share(right - left, width),
    height: share(bottom - top, height),
  });
  return target;
}

export class Pages {
  documents = [];
  document = -1;
  page = 1;
  onTurn = null;
  #sheets = [];
  #near = new Set();
  #turns = [];
  #places = [];
  #current = 0;
  #graph = null;
  #zoom = 1;
  #isRead = false;
  #settling;

  constructor(url, onFigure) {
    Object.assign(this, { url, onFigure, frame: $("pages") });
    this.observer = new IntersectionObserver((entries) => this.#noticed(entries), { root: this.frame, rootMargin: "60%" });
    this.frame.addEventListener("scroll", () => this.#notePage(), { passive: true });
    this.frame.addEventListener("keydown", (event) => this.#moveAmongFigures(event));
    new ResizeObserver(() => this.#fillSoon()).observe(this.frame);
    $("document").onchange = ({ target }) => this.show(Number(target.value));
    $("page").onchange = ({ target }) => this.goTo(parseInt(target.value) || this.page);
    $("smaller").onclick = () => this.zoom(-1);
    $("larger").onclick = () => this.zoom(1);
    $("turn").onclick = () => this.turn();
  }

  async load() {
    this.documents = await ask(`${this.url}/documents`);
    $("document").replaceChildren(...this.documents.map(({ name }, number) => new Option(name, number)));
    $("document").hidden = this.documents.length < 2;
    this.document = -1;
    this.show(0);
  }

  /** Once the submission is read, its figures can be clicked and its sideways pages set upright. */
  async markRead({ titles, graph, verdict }) {
    this.#graph = graph;
    titles.forEach((title, number) => ($("document").options[number].text = title));
    if (this.#isRead || verdict === "unreadable") return;
    this.#isRead = true;
    $("hint").textContent = this.documents.length > 1 ? "Figures can be clicked" : "Click a figure to say what it is";
    this.#turns = await Promise.all(this.documents.map((_, number) => ask(`${this.url}/documents/${number}/turns`)));
    if (graph?.turn) this.#turns[graph.document][graph.page] = (90 * Math.round(graph.turn / 90) + 360) % 360;
    this.#sheets.forEach((sheet) => this.#shape(sheet));
    this.#fill();
  }

  show(number) {
    if (number === this.document) return;
    const { sizes, problem } = this.documents[number] ?? { sizes: [], problem: "It could not be opened." };
    this.document = $("document").value = number;
    this.observer.disconnect();
    this.#near.clear();
    this.#sheets = sizes.map((size, place) => {
      const sheet = element("div", { className: "sheet", role: "group", ariaLabel: `Page ${place + 1}`, size, page: place + 1 });
      sheet.paper = sheet.appendChild(element("div", { className: "paper" }));
      this.#shape(sheet);
      this.observer.observe(sheet);
      return sheet;
    });
    this.frame.replaceChildren(...this.#sheets);
    if (problem) this.frame.append(element("p", { className: "notice" }, `There are no pages to show. ${problem}`));
    $("page-count").textContent = `of ${sizes.length}`;
    $("page-count").hidden = $("page").parentElement.hidden = !sizes.length;
    this.frame.scrollTop = 0;
    this.page = $("page").value = 1;
    this.onTurn?.();
    this.#draw();
  }

  #shape(sheet) {
    const turn = this.#turns[this.document]?.[sheet.page] ?? 0;
    const [width, height] = sheet.size;
    const [across, down] = turn % 180 ? [height, width] : [width, height];
    sheet.style.aspectRatio = across / down;
    Object.assign(sheet.paper.style, { width: `${(100 * width) / across}%`, height: `${(100 * height) / down}%`, rotate: `${turn}deg` });
  }

  #noticed(entries) {
    for (const { target: sheet, isIntersecting } of entries) {
      this.#near[isIntersecting ? "add" : "delete"](sheet);
      if (isIntersecting) continue;
      sheet.paper.querySelectorAll("img, .number-on-page").forEach((each) => each.remove());
      sheet.pixels = sheet.figures = null;
    }
    this.#fillSoon();
  }

  // Pages that only fly past are never asked for.
  #fillSoon() {
    clearTimeout(this.#settling);
    this.#settling = setTimeout(() => this.#fill(), SETTLE_MS);
  }

  #fill() {
    for (const sheet of [...this.#near].sort((one, other) => Math.abs(one.page - this.page) - Math.abs(other.page - this.page))) {
      const url = `${this.url}/documents/${this.document}/pages/${sheet.page}`;
      const pixels = Math.min(4000, 400 * Math.ceil((sheet.paper.offsetWidth * Math.max(devicePixelRatio, 1.5)) / 400));
      if (pixels > (sheet.pixels ?? 0)) {
        const picture = sheet.paper.querySelector("img") ?? element("img", { alt: "" });
        picture.onerror = () => (sheet.ariaLabel = `Page ${sheet.page} cannot be shown`);
        picture.src = `${url}?width=${(sheet.pixels = pixels)}`;
        sheet.paper.prepend(picture);
      }
      if (this.#isRead && !sheet.figures) this.#addFigures(sheet, url);
    }
  }

  async #addFigures(sheet, url) {
    const place = { document: this.document, page: sheet.page };
    const asked = (sheet.figures = ask(`${url}/figures`).catch(() => []));
    const figures = await asked;
    if (sheet.figures !== asked) return;
    for (const figure of figures) {
      const ariaLabel = `${figure.printed}, in: ${figure.before}${figure.printed}${figure.after}`;
      const button = element("button", { className: "number-on-page", tabIndex: -1, ariaLabel });
      button.onclick = () => this.onFigure({ ...figure, ...place });
      sheet.paper.append(position(button, figure.box, sheet.size));
    }
  }

  #notePage() {
    const { scrollTop, clientHeight, scrollHeight } = this.frame;
    const isAtEnd = scrollTop > 0 && scrollTop + clientHeight >= scrollHeight - 1;
    const line = scrollTop + clientHeight * (isAtEnd ? 1 : 0.38);
    this.page = this.#sheets.findLast((sheet) => sheet.offsetTop <= line)?.page ?? 1;
    if (document.activeElement !== $("page")) $("page").value = this.page;
    this.onTurn?.();
  }

  goTo(page) {
    const sheet = this.#sheets[Math.min(Math.max(page, 1), this.#sheets.length) - 1];
    if (!sheet) return;
    this.frame.scrollTop = sheet.offsetTop - 8;
    this.page = $("page").value = sheet.page;
  }

  zoom(step) {
    const share = (this.frame.scrollTop + this.frame.clientHeight * 0.38) / this.frame.scrollHeight;
    this.#zoom = ZOOMS[ZOOMS.indexOf(this.#zoom) + step] ?? this.#zoom;
    this.frame.style.setProperty("--zoom", this.#zoom);
    this.frame.scrollTop = share * this.frame.scrollHeight - this.frame.clientHeight * 0.38;
    this.frame.scrollLeft = (this.frame.scrollWidth - this.frame.clientWidth) / 2;
    this.#fillSoon();
  }

  turn() {
    const page = this.page;
    if (!this.#sheets.length) return;
    const turns = (this.#turns[this.document] ??= {});
    turns[page] = ((turns[page] ?? 0) + 90) % 360;
    this.#shape(this.#sheets[page - 1]);
    this.goTo(page);
    this.#fillSoon();
  }

  /** Frames all of an item's places, and turns to the current one. */
  highlight(places, current, { stay = false } = {}) {
    [this.#places, this.#current] = [places, current];
    const place = stay ? null : places[current];
    if (place) this.show(place.document);
    this.#draw();
    if (!place) return;
    const mark = this.frame.querySelector(".mark.current");
    if (!mark) return this.goTo(place.page);
    const [at, frame] = [mark, this.frame].map((each) => each.getBoundingClientRect());
    const above = place.isGraph ? Math.max(0, Math.min((frame.height - at.height) / 2, frame.height * 0.3)) : frame.height * 0.38;
    this.frame.scrollBy(at.left + at.width / 2 - frame.left - frame.width / 2, at.top - frame.top - above);
    this.#notePage();
  }

  #draw() {
    this.frame.querySelectorAll(".mark, svg").forEach((each) => each.remove());
    this.#places.forEach((place, number) => {
      const sheet = place.document === this.document && place.box && this.#sheets[place.page - 1];
      const className = `mark ${number === this.#current ? "current" : ""} ${place.isGraph ? "area" : ""}`;
      if (sheet) sheet.paper.append(position(element("span", { className }), place.box, sheet.size));
    });
    if (this.#graph?.document === this.document) this.#drawGraph(this.#graph, this.#sheets[this.#graph.page - 1]);
  }

  #drawGraph(graph, sheet) {
    const drawing = sheet.paper.appendChild(document.createElementNS(SVG, "svg"));
    drawing.setAttribute("viewBox", `0 0 ${sheet.size.join(" ")}`);
    const lines = [["traced", graph.curve], ["ours", graph.power_line], ["ours", graph.speed_line], ["stated", graph.stated_line]];
    for (const [style, points] of lines.filter(([, points]) => points)) {
      const line = drawing.appendChild(document.createElementNS(SVG, "polyline"));
      line.setAttribute("class", style);
      line.setAttribute("points", points.join(" "));
    }
  }

  focusFigures() {
    const top = this.frame.getBoundingClientRect().top;
    const figures = [...this.frame.querySelectorAll(".number-on-page")];
    (figures.find((each) => each.getBoundingClientRect().top >= top) ?? this.frame).focus();
  }

  #moveAmongFigures(event) {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (!step || !event.target.matches(".number-on-page")) return;
    event.preventDefault();
    const figures = [...this.frame.querySelectorAll(".number-on-page")];
    if (step < 0) figures.reverse();
    const here = event.target.getBoundingClientRect();
    const isOnAnotherLine = (figure) => Math.abs(figure.getBoundingClientRect().top - here.top) > here.height / 2;
    const onward = figures.slice(figures.indexOf(event.target) + 1);
    (/Up|Down/.test(event.key) ? onward.find(isOnAnotherLine) : onward[0])?.focus();
  }
}
