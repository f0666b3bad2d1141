// The page is updated in place. A node that stays is never replaced or moved, so focus, selection and scrolling last.

export function find<Found extends Element = HTMLElement>(selector: string, inside: ParentNode = document): Found {
  const found = inside.querySelector<Found>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

/** The only way in which data reaches the page's content. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export function fromTemplate(id: string): HTMLElement {
  return find<HTMLTemplateElement>(`#${id}`).content.firstElementChild!.cloneNode(true) as HTMLElement;
}

export function svgElement(
  name: string,
  attributes: Readonly<Record<string, string | number>>,
  ...children: (Node | string)[]
): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  element.append(...children);
  return element;
}

export interface RowKind<Item> {
  keyOf(item: Item): string;
  create(item: Item): HTMLElement;
  update(row: HTMLElement, item: Item): void;
}

/** A list with one row for each item, kept for as long as the item's key is there. */
export class Rows<Item> {
  readonly #rows = new Map<string, HTMLElement>();

  constructor(
    private readonly list: HTMLElement,
    private readonly kind: RowKind<Item>,
  ) {}

  show(items: readonly Item[]): void {
    const wanted = new Map(items.map((item) => [this.kind.keyOf(item), item]));
    for (const [key, row] of this.#rows) {
      if (wanted.has(key)) continue;
      row.remove();
      this.#rows.delete(key);
    }
    let previous: HTMLElement | undefined;
    for (const [key, item] of wanted) {
      let row = this.#rows.get(key);
      if (!row) {
        this.#rows.set(key, (row = this.kind.create(item)));
        this.list.insertBefore(row, previous ? previous.nextSibling : this.list.firstChild);
      }
      this.kind.update(row, item);
      previous = row;
    }
  }
}
