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

/** The attributes of the element being started. The arrays may be longer than `count`. */
export class Attributes {
  readonly names: QName[] = [];
  readonly values: string[] = [];
  count = 0;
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
