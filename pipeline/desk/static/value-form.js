// The dialog in which a reviewer confirms a value, types another, or says what a figure on the page is.

import { element } from "./requests.js";

const catalogue = JSON.parse(document.body.dataset.catalogue);
const $ = (id) => document.getElementById(id);
const form = $("value").querySelector("form");
const fields = form.elements;
const baseOf = (name) => name.split(".")[0];
const SUFFIX_TITLES = { engine: "Engine no., if only one", row: "Row of the table", fuel: "Fuel" };
const MOST_LIKELY = 6;

export function labelOf(name) {
  const [base, suffix] = name.split(".");
  return catalogue[base].label + (suffix ? ` (${/^\d/.test(suffix) ? "no. " : ""}${suffix})` : "");
}

function covers([document, page, box], figure) {
  const [x, y] = [0, 1].map((axis) => (figure.box[axis] + figure.box[axis + 2]) / 2);
  return document === figure.document && page === figure.page && box && box[0] <= x && x <= box[2] && box[1] <= y && y <= box[3];
}

/** What the figure was read as, and what else it may be: by its unit, its size and what the findings ask for. */
function guesses(figure, { values, wanted, technical_file }) {
  const known = Object.keys(values).filter((name) => baseOf(name) in catalogue);
  const fits = (name) => catalogue[baseOf(name)]?.kind === "number" && [catalogue[baseOf(name)].dimension, ""].includes(figure.dimension);
  const gap = (name) => Math.abs(Math.log(figure.value / values[name].near));
  const readAs = known.filter((name) => values[name].places.some((place) => covers(place, figure)));
  const near = known
    .filter((name) => !/\.|^certified_/.test(name) && fits(name) && gap(name) < 0.5)
    .sort((one, other) => gap(one) - gap(other))
    // A supporting document gives what is certified, and not what the technical file states.
    .map((name) => (figure.document !== technical_file && `certified_${name}` in catalogue ? `certified_${name}` : name));
  const asked = wanted.filter(fits);
  return { readAs, chosen: readAs[0] ?? (figure.dimension && asked[0]), likely: [...new Set([...readAs, ...asked, ...near])] };
}

export class ValueForm {
  figure = null;
  #values = {};

  constructor() {
    fields.quantity.onchange = () => this.#choose(fields.quantity.value);
    fields.absent.onchange = () => this.#fit();
    form.addEventListener("input", ({ target }) => {
      if (!["why", "who", "is_misreading"].includes(target.name)) this.warn("");
    });
  }

  get name() {
    const suffix = !$("suffix").hidden && fields.suffix.value.trim();
    return baseOf(fields.quantity.value) + (suffix ? `.${suffix}` : "");
  }

  /** Fills the form, and gives the field to start in. */
  fill(state, { name = "", setting = "", figure = null, isConfirming = false }) {
    [this.figure, this.#values] = [figure, state.values];
    const { readAs, chosen, likely } = figure ? guesses(figure, state) : { readAs: [], likely: state.wanted };
    name ||= chosen || "";
    const option = (each) => new Option([labelOf(each), catalogue[baseOf(each)].unit].filter(Boolean).join(", "), each);
    const group = (label, names) => (names.length ? [element("optgroup", { label }, ...names.map(option))] : []);
    const first = [...new Set([name, ...likely])].filter((each) => baseOf(each) in catalogue).slice(0, MOST_LIKELY);
    const all = Object.keys(catalogue).sort((one, other) => labelOf(one).localeCompare(labelOf(other)));
    fields.quantity.replaceChildren(new Option("Choose…", ""), ...group("Likely", first), ...group("All, A to Z", all));
    fields.quantity.value = name;
    $("value-title").textContent = figure ? "What is this figure?" : isConfirming ? "Confirm the value" : "Enter a value";
    const remark = readAs.length ? `\nThe check takes it for ${readAs.map(labelOf).join(" and ")}.` : "";
    const context = figure ? [`Page ${figure.page}: ${figure.before}`, element("mark", {}, figure.printed), figure.after, remark] : [];
    form.querySelector(".context").replaceChildren(...context);
    this.#choose(name);
    if (figure || setting) fields.value.value = figure?.setting ?? setting;
    this.warn("");
    if (!name) return fields.quantity;
    return figure || isConfirming ? fields.why : fields.value.hidden ? fields.choice : fields.value;
  }

  #choose(name) {
    const quantity = catalogue[baseOf(name)];
    const setting = this.#values[name]?.setting ?? "";
    fields.suffix.value = name.split(".")[1] ?? "";
    $("suffixes").replaceChildren(...(quantity?.suffixes ?? []).map((each) => new Option(each)));
    fields.choice.replaceChildren(new Option("Choose…", ""), ...(quantity?.choices ?? []).map(([value, text]) => new Option(text, value)));
    fields.choice.value = setting;
    if (!this.figure) fields.value.value = setting;
    fields.absent.checked = false;
    $("absent").hidden = !setting || name === "index" || Boolean(this.figure);
    const advice = [
      setting && `Now: ${setting}.`,
      quantity?.unit === "kW" && "A power is the total of all engines. Add PS or MW if the page uses them.",
      quantity?.kind === "number" && !this.figure && "Type the digits as printed, with a decimal point.",
      quantity?.kind === "date" && "Type it as YYYY-MM-DD.",
    ];
    $("advice").textContent = advice.filter(Boolean).join(" ");
    this.#fit();
  }

  #fit() {
    const quantity = catalogue[baseOf(fields.quantity.value)];
    const hasChoices = Boolean(quantity?.choices.length);
    [fields.value.hidden, fields.choice.hidden] = [hasChoices, !hasChoices];
    for (const field of [fields.value, fields.choice]) field.disabled = field.hidden || fields.absent.checked;
    $("unit").textContent = quantity?.unit ? `Value, in ${quantity.unit}` : "Value";
    $("pick").hidden = hasChoices;
    // Most ships have one kind of engine, and their reviewers need not be asked which.
    const hasSeveral = Object.keys(this.#values).some((name) => /^(mcr|sfc)_[am]e\.\d/.test(name)) || this.#values.n_me?.near > 1;
    $("suffix").hidden = !quantity?.suffix || (quantity.suffix === "engine" && !hasSeveral && !fields.suffix.value);
    $("suffix").firstElementChild.textContent = SUFFIX_TITLES[quantity?.suffix] ?? "";
  }

  /** Shows the errors that the change would close, and asks whether a misreading caused them. */
  warn(errors) {
    $("closes").hidden = !errors;
    $("closes").children[1].textContent = errors;
    Object.assign(fields.is_misreading, { checked: false, required: Boolean(errors) });
    if (errors) fields.is_misreading.focus();
  }

  proposal() {
    const value = fields.absent.checked ? "none" : (fields.value.hidden ? fields.choice : fields.value).value;
    const { document, page, box } = this.figure ?? {};
    return { name: this.name, value, document, page, box, is_misreading: fields.is_misreading.checked };
  }
}
