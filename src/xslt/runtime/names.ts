import { DataError } from '../../base/errors';
import { QName, type Scope, splitQName, XML_NAMESPACE } from '../../xml/tree';
import { intern } from '../../xml/tree/name';
import { XMLNS_NAMESPACE } from '../../xml/tree/namespaces';

/** The name that `xsl:element` or `xsl:attribute` makes of its `name` and `namespace`. */
export function resultName(isElement: boolean, scope: Scope, written: string, namespace: string | undefined): QName {
  const parts = splitQName(written);
  if (!parts || (!isElement && written === 'xmlns')) {
    throw new DataError(`"${written.slice(0, 200)}" is not a valid name for an ${isElement ? 'element' : 'attribute'}`);
  }
  const [prefix, local] = parts;
  const uri = namespace ?? (prefix === '' && !isElement ? '' : scope.lookup(prefix));
  if (uri === undefined) throw new DataError(`the prefix of the name ${written} is not declared`);
  if (uri === XMLNS_NAMESPACE) throw new DataError(`the namespace ${uri} is reserved for declarations`);
  return new QName(intern(uri), intern(usablePrefix(prefix, uri)), intern(local));
}

function usablePrefix(prefix: string, uri: string): string {
  if (uri === XML_NAMESPACE) return 'xml';
  return uri === '' || prefix === 'xml' || prefix === 'xmlns' ? '' : prefix;
}

const MOST_KEPT = 500;

/** Makes the names of one instruction, and keeps some, since making one is slow. */
export class NameMaker {
  private readonly known = new Map<string, QName>();

  constructor(
    private readonly isElement: boolean,
    private readonly scope: Scope,
  ) {}

  name(written: string, namespace: string | undefined): QName {
    const known = this.known.get(written);
    if (known !== undefined && (namespace === undefined || namespace === known.uri)) return known;
    const name = resultName(this.isElement, this.scope, written, namespace);
    if (this.known.size >= MOST_KEPT) this.known.clear();
    this.known.set(intern(written), name);
    return name;
  }
}
