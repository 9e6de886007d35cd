// A table that sorts, filters and is walked with the arrow keys. Its rows are made as they scroll into view.

import { make } from "./dom.js";
import { folded } from "./network.js";

const ROWS_AT_ONCE = 40;
const collator = new Intl.Collator("en", { numeric: true });
const isBlank = (value) => value === null || value === undefined || value === "";

/** Blanks come last either way. Texts that are numbers sort as numbers. */
function sorted(items, value, sign) {
  const keyed = items.map((item) => ({ item, key: value(item) }));
  const filled = keyed.filter(({ key }) => !isBlank(key));
  const numeric = filled.every(({ key }) => Number.isFinite(Number(key)));
  filled.sort((a, b) => sign * (numeric ? a.key - b.key : collator.compare(a.key, b.key)));
  return [...filled, ...keyed.filter(({ key }) => isBlank(key))].map(({ item }) => item);
}

/** A column's numbers get the same decimals: as many as they need, within reason. */
function formatOf(numbers) {
  const largest = numbers.reduce((a, b) => Math.max(a, b), 0);
  const most = Math.min(Math.max(2, 3 - Math.floor(Math.log10(largest || 1))), 20);
  let digits = 0;
  while (digits < most && numbers.some((number) => Number(number.toFixed(digits)) !== number)) digits++;
  return new Intl.NumberFormat("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }).format;
}

export class Table {
  #table;
  #scroller;
  #filter;
  #count;
  #choose;
  #body = make("tbody");
  #columns = [];
  #items = [];
  #shown = [];
  #order = {};
  #chosen;

  /** `choose` is called with the item of a row that is clicked or reached by a key. */
  constructor(panel, choose) {
    const parts = ["table", ".rows", "input", "output"].map((selector) => panel.querySelector(selector));
    [this.#table, this.#scroller, this.#filter, this.#count] = parts;
    this.#choose = choose;
    this.#filter.oninput = () => this.#arrange();
    this.#scroller.onscroll = () => {
      const { scrollTop, clientHeight, scrollHeight } = this.#scroller;
      if (scrollTop + 2 * clientHeight > scrollHeight) this.#reach(this.#body.rows.length);
    };
    this.#body.onclick = (event) => this.#take(event.target.closest("tr").sectionRowIndex);
    this.#body.onkeydown = (event) => {
      const here = event.target.sectionRowIndex;
      const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -here, Enter: 0, " ": 0 };
      if (!Object.hasOwn(steps, event.key)) return;
      event.preventDefault();
      this.#take(Math.min(Math.max(here + steps[event.key], 0), this.#shown.length - 1));
    };
  }

  /** A column has a `title` and a function for an item's `value`; it may have one to `show` an item too. */
  fill(columns, items) {
    this.#items = items;
    this.#columns = columns.flatMap((column) => {
      const values = items.map(column.value).filter((value) => !isBlank(value));
      const format = typeof values[0] === "number" ? formatOf(values) : undefined;
      return values.length ? [{ ...column, format }] : [];
    });
    const titles = this.#columns.map((column) => {
      const button = make("button", { type: "button", onclick: () => this.#sortBy(column) }, column.title);
      return make("th", { scope: "col", className: column.format ? "number" : "" }, button);
    });
    this.#table.replaceChildren(make("thead", {}, make("tr", {}, ...titles)), this.#body);
    this.#arrange();
  }

  /** Show that an item is the chosen one. Tab enters the table at its row, or else at the first. */
  mark(item) {
    this.#chosen = item;
    const rows = [...this.#body.rows];
    const chosen = rows[this.#shown.indexOf(item)];
    for (const row of rows) {
      row.ariaSelected = String(row === chosen);
      row.tabIndex = row === (chosen ?? rows[0]) ? 0 : -1;
    }
  }

  /** The width at which no column is cut off. It is measured on a copy, since the table may be hidden. */
  get width() {
    const copy = document.body.appendChild(this.#scroller.cloneNode(true));
    Object.assign(copy.style, { position: "fixed", width: "max-content", overflowY: "scroll" });
    const width = copy.offsetWidth + 2;
    copy.remove();
    return width;
  }

  #sortBy({ title, format }) {
    const first = format ? -1 : 1;
    this.#order = { title, sign: this.#order.title === title ? -this.#order.sign : first };
    this.#arrange();
  }

  #arrange() {
    const words = folded(this.#filter.value).split(/\s+/).filter(Boolean);
    const matches = (item) => {
      const text = folded(this.#columns.map(({ value }) => value(item) ?? "").join(" "));
      return words.every((word) => text.includes(word));
    };
    this.#shown = words.length ? this.#items.filter(matches) : this.#items;
    const { title, sign } = this.#order;
    const by = this.#columns.findIndex((column) => column.title === title);
    if (by >= 0) this.#shown = sorted(this.#shown, this.#columns[by].value, sign);
    const direction = sign > 0 ? "ascending" : "descending";
    for (const cell of this.#table.tHead.rows[0].cells) cell.ariaSort = cell.cellIndex === by ? direction : null;
    const [shown, all] = [this.#shown, this.#items].map(({ length }) => length.toLocaleString("en"));
    this.#count.value = shown === all ? all : `${shown} of ${all}`;
    this.#body.replaceChildren();
    this.#reach(0);
  }

  /** Make the rows up to this one, and a screenful more. */
  #reach(index) {
    const cell = ({ value, format, show }, item) => {
      const content = value(item) ?? "";
      if (format) return make("td", { className: "number" }, content === "" ? "" : format(content));
      return make("td", { title: content }, show?.(item) ?? content);
    };
    const items = this.#shown.slice(this.#body.rows.length, index + ROWS_AT_ONCE);
    this.#body.append(...items.map((item) => make("tr", {}, ...this.#columns.map((column) => cell(column, item)))));
    this.mark(this.#chosen);
  }

  #take(index) {
    this.#reach(index);
    this.#body.rows[index].focus();
    this.#choose(this.#shown[index]);
    this.#body.rows[index]?.cells[0].scrollIntoView({ block: "nearest" }); // the details may have grown over it
  }
}
