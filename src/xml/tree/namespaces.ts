export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
export const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';

export interface Binding {
  readonly prefix: string;
  readonly uri: string;
}

/** The namespaces in scope on an element: one declaration on top of an outer scope. Elements share scopes. */
export class Scope implements Binding {
  /** Only `xml` is bound. */
  static readonly EMPTY = new Scope('xml', XML_NAMESPACE, null);

  private visible: readonly Binding[] | undefined = undefined;

  private constructor(
    readonly prefix: string,
    readonly uri: string,
    readonly outer: Scope | null,
  ) {}

  /** This scope with one more declaration. The prefix `''` is the default namespace, and the URI `''` undeclares. */
  bind(prefix: string, uri: string): Scope {
    return new Scope(prefix, uri, this);
  }

  /** The URI of a prefix. The prefix `''` always has one, which may be `''`. */
  lookup(prefix: string): string | undefined {
    if (this.prefix === prefix) return this.uri === '' && prefix !== '' ? undefined : this.uri;
    for (let scope = this.outer; scope !== null; scope = scope.outer) {
      if (scope.prefix === prefix) return scope.lookup(prefix);
    }
    return prefix === '' ? '' : undefined;
  }

  /** The bindings in force, outermost first, without `xml`. */
  bindings(): readonly Binding[] {
    if (this.visible) return this.visible;
    const innermost = new Map<string, Binding>([[this.prefix, this]]);
    for (let scope = this.outer; scope !== null; scope = scope.outer) {
      if (!innermost.has(scope.prefix)) innermost.set(scope.prefix, scope);
    }
    return (this.visible = [...innermost.values()]
      .filter(({ prefix, uri }) => uri !== '' && prefix !== 'xml')
      .reverse());
  }
}
