import { type QName, Scope } from '../tree';

/** An open element. The objects are reused from one element to the next, so a target may not keep them. */
export class Frame {
  name: QName | null = null;
  scope: Scope = Scope.EMPTY;
  /** A scope of which `scope` is known to have every binding. */
  covered: Scope = Scope.EMPTY;
  child: Frame | null = null;

  /** The outermost frame stands for the document: it has no parent and no name. */
  constructor(readonly parent: Frame | null) {}
}

/** Up to this many attributes are searched one by one. */
const FEW = 32;

/** The attributes of the element being started. The arrays may be longer than `count`. */
export class Attributes {
  readonly names: QName[] = [];
  readonly values: string[] = [];
  count = 0;
  /** The indexes of those after the first few. */
  private later: Map<string, number> | undefined = undefined;

  /** Replaces one of the same name. */
  set(name: QName, value: string): void {
    const { names, count } = this;
    let index = 0;
    while (index < count && index < FEW && names[index].key !== name.key) index++;
    if (index === FEW) index = this.laterIndex(name.key);
    if (index === count) this.count++;
    names[index] = name;
    this.values[index] = value;
  }

  private laterIndex(key: string): number {
    if (this.count === FEW || this.later === undefined) this.later = new Map();
    if (!this.later.has(key)) this.later.set(key, this.count);
    return this.later.get(key)!;
  }
}

/** Takes a result whose namespaces and attributes are settled: writes it as markup, or builds it as a tree. */
export interface Target {
  /** The element declares the bindings by which its scope goes beyond its parent's. */
  startTag(element: Frame, attributes: Attributes): void;
  endTag(element: Frame): void;
  /** Never empty. */
  text(text: string, parent: Frame): void;
  unescaped(text: string): void;
  comment(text: string): void;
  instruction(target: string, data: string): void;
  end(): void;
}
