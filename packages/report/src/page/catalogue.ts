import { formatCount } from '../format.js';
import type { ColumnSummary, Summary } from '../summary.js';
import { catalogueFields, type CatalogueField } from './catalogue-fields.js';
import { button, dropDown, element, section } from './dom.js';
import { drifts } from './flags.js';

/** Only one page is ever drawn, so thousands of features cost no more than a few. */
const PAGE_SIZE = 25;

const FILTERS: Readonly<Record<string, (column: ColumnSummary) => boolean>> = {
  'All columns': () => true,
  Features: ({ role }) => role === 'feature',
  'Likely leakage': ({ leaks }) => leaks === true,
  Drifting: drifts,
  Dropped: ({ role }) => role === 'dropped',
};

/** The searchable, sortable table of columns. */
export class Catalogue {
  readonly root: HTMLElement;
  readonly #columns: readonly ColumnSummary[];
  readonly #fields: readonly CatalogueField[];
  readonly #headers: readonly HTMLElement[];
  readonly #filter: HTMLSelectElement;
  readonly #search = element('input', { type: 'search', placeholder: 'Name or definition' });
  readonly #body = element('tbody');
  readonly #status = element('p', { role: 'status', class: 'note' });
  readonly #previous = button('Previous', () => this.#showPage(this.#page - 1));
  readonly #next = button('Next', () => this.#showPage(this.#page + 1));
  #order?: { field: CatalogueField; sign: number };
  #matches: ColumnSummary[] = [];
  #page = 0;

  constructor(summary: Summary) {
    this.#columns = summary.columns;
    this.#fields = catalogueFields(summary);
    this.#headers = this.#fields.map((field) => {
      const title = field.key ? button(field.title, () => this.#sortBy(field)) : field.title;
      return element('th', { scope: 'col', class: field.className }, title);
    });
    this.#filter = dropDown(
      Object.keys(FILTERS).filter((name) => summary.columns.some(FILTERS[name])),
    );
    this.#filter.addEventListener('change', () => this.#update());
    this.#search.addEventListener('input', () => this.#update());
    const controls = element(
      'div',
      { class: 'controls' },
      element('label', { class: 'wide' }, 'Search', this.#search),
      element('label', {}, 'Show', this.#filter),
      element('div', { class: 'pages' }, this.#status, this.#previous, this.#next),
    );
    const head = element('thead', {}, element('tr', {}, ...this.#headers));
    const table = element('table', { 'aria-labelledby': 'catalogue' }, head, this.#body);
    this.root = section('catalogue', 'Catalogue', controls, table);
    this.#update();
  }

  #sortBy(field: CatalogueField): void {
    // Of numbers, the greatest are the ones to look at.
    const firstSign = field.className === 'number' ? -1 : 1;
    const sign = this.#order?.field === field ? -this.#order.sign : firstSign;
    this.#order = { field, sign };
    for (const header of this.#headers) header.removeAttribute('aria-sort');
    const direction = sign > 0 ? 'ascending' : 'descending';
    this.#headers[this.#fields.indexOf(field)].setAttribute('aria-sort', direction);
    this.#update();
  }

  #update(): void {
    const words = this.#search.value.toLowerCase().split(/\s+/);
    this.#matches = this.#columns.filter((column) => {
      const text = [column.name, column.definition, column.description].join(' ').toLowerCase();
      return FILTERS[this.#filter.value](column) && words.every((word) => text.includes(word));
    });
    if (this.#order) this.#matches.sort(comparator(this.#order.field, this.#order.sign));
    this.#showPage(0);
  }

  #showPage(page: number): void {
    const total = this.#matches.length;
    const [from, to] = [page * PAGE_SIZE, Math.min(total, (page + 1) * PAGE_SIZE)];
    this.#page = page;
    this.#body.replaceChildren(...this.#matches.slice(from, to).map((column) => this.#row(column)));
    const [first, last, all] = [from + 1, to, total].map(formatCount);
    this.#status.textContent = total > 0 ? `${first}–${last} of ${all}` : 'No column matches.';
    this.#previous.disabled = page === 0;
    this.#next.disabled = to >= total;
  }

  #row(column: ColumnSummary): HTMLElement {
    const cells = this.#fields.map(({ title, className, show }) =>
      element('td', { class: className, 'data-title': title }, ...show(column)),
    );
    return element('tr', {}, ...cells);
  }
}

/** Columns without the value come last in both directions. */
function comparator(
  { key }: CatalogueField,
  sign: number,
): (left: ColumnSummary, right: ColumnSummary) => number {
  const collator = new Intl.Collator('en', { numeric: true });
  return (left, right) => {
    const [a, b] = [key?.(left), key?.(right)];
    if (a === undefined || b === undefined)
      return Number(a === undefined) - Number(b === undefined);
    return sign * (typeof a === 'number' ? a - Number(b) : collator.compare(a, String(b)));
  };
}
