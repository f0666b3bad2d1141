import { malformed } from '../errors';
import { intern, QName, splitQName } from './name';
import { type Scope, XML_NAMESPACE, XMLNS_NAMESPACE } from './namespaces';

/** A name as written, and what it stood for in the scope where it was last seen. */
interface Resolved {
  name: QName;
  scope: Scope;
}

/** What is kept comes from messages, so its size in characters is bounded. */
const MOST_KEPT = 1_000_000;
const ENTRY_SIZE = 100;

/** Resolves names and namespace declarations. Documents that share one are spared that work for what they have in common. */
export class KnownNames {
  private readonly elements = new Map<string, Resolved>();
  private readonly attributes = new Map<string, Resolved>();
  /** The scope that each declaration last gave. */
  private readonly declarations = new Map<string, Scope>();
  private size = 0;

  element(written: string, scope: Scope): QName {
    const last = this.elements.get(written);
    return last !== undefined && last.scope === scope ? last.name : this.resolve(this.elements, written, scope);
  }

  attribute(written: string, scope: Scope): QName {
    const last = this.attributes.get(written);
    return last !== undefined && last.scope === scope ? last.name : this.resolve(this.attributes, written, scope);
  }

  /** The scope inside an `xmlns` or `xmlns:prefix` attribute. */
  declare(outer: Scope, attribute: string, uri: string): Scope {
    const last = this.declarations.get(attribute);
    if (last !== undefined && last.outer === outer && last.uri === uri) return last;
    const prefix = attribute.slice(6);
    if (attribute !== 'xmlns' && !splitQName(attribute))
      throw malformed(`${attribute} is not a valid namespace declaration`);
    if (prefix === 'xmlns' || uri === XMLNS_NAMESPACE || (prefix === 'xml') !== (uri === XML_NAMESPACE)) {
      throw malformed(`${attribute}="${uri}" binds a reserved prefix or namespace`);
    }
    if (prefix !== '' && uri === '') throw malformed(`${attribute} is empty; a prefix needs a namespace`);
    if (outer.lookup(prefix) === uri) return outer;
    const scope = outer.bind(intern(prefix), intern(uri));
    this.makeRoom(attribute.length + uri.length);
    this.declarations.set(intern(attribute), scope);
    return scope;
  }

  private resolve(known: Map<string, Resolved>, written: string, scope: Scope): QName {
    const last = known.get(written);
    const [prefix, local] = last ? [last.name.prefix, last.name.local] : split(written);
    const uri = prefix === '' && known === this.attributes ? '' : scope.lookup(prefix);
    if (uri === undefined) throw malformed(`the prefix of ${written} is not declared; add xmlns:${prefix}="..."`);
    if (last?.name.uri === uri) {
      last.scope = scope;
      return last.name;
    }
    const name = new QName(uri, prefix, local);
    this.makeRoom(written.length + uri.length);
    known.set(intern(written), { name, scope });
    return name;
  }

  private makeRoom(length: number): void {
    if ((this.size += length + ENTRY_SIZE) <= MOST_KEPT) return;
    this.size = 0;
    for (const known of [this.elements, this.attributes, this.declarations]) known.clear();
  }
}

function split(written: string): [string, string] {
  if (!written.includes(':')) return ['', intern(written)];
  const parts = splitQName(written);
  if (!parts) throw malformed(`${written} is not a valid name: a colon may only follow a prefix`);
  return [intern(parts[0]), intern(parts[1])];
}
