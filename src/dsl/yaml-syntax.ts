import {
  type Document,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseAllDocuments,
  type YAMLMap,
} from 'yaml';
import { ConfigError } from '../base/errors';
import type { Position } from '../base/position';
import type { Problems } from '../model/problems';
import type { Syntax } from './syntax';

const MOST_ALIASES = 1000;

class YamlReader {
  #aliases = 0;

  constructor(
    private readonly document: Document,
    private readonly source: string,
    private readonly positionAt: (offset: number) => Position,
    private readonly problems: Problems,
  ) {}

  /** The top of a file: a list of routes and their like, or a Camel K `Integration` that holds one. */
  top(): Syntax[] {
    const { contents } = this.document;
    if (contents === null || (isScalar(contents) && contents.value === null)) return [];
    const flows = isMap(contents) && contents.has('apiVersion') ? contents.getIn(['spec', 'flows']) : contents;
    if (isSeq(flows)) return this.#items(flows.items);
    if (isMap(flows)) return this.#entries(flows).map((entry) => ({ ...entry, form: 'element' }));
    throw new ConfigError('expected a list of routes, such as "- route:" or "- from:"', { at: this.#at(contents) });
  }

  /** The items of `steps`, each a mapping with one name. */
  #items(items: readonly unknown[]): Syntax[] {
    return items.flatMap((written): Syntax[] => {
      const item = this.#follow(written);
      const at = this.#at(item);
      if (isScalar(item) && typeof item.value === 'string')
        return [{ name: item.value, form: 'element', at, entries: [] }];
      if (isSeq(item)) return this.#items(item.items);
      if (!isMap(item) || item.items.length === 0)
        throw new ConfigError('expected a name with its options, such as "- to: log:out"', { at });
      const [first, second] = item.items;
      if (second) {
        const message = `"${String(second.key)}" stands beside "${String(first.key)}"; indent it to make it an option, or begin it with "- "`;
        this.problems.add('error', message, this.#at(second.key));
      }
      return this.#named(String(first.key), first.value, this.#at(first.key)).map((entry) => ({
        ...entry,
        form: 'element',
      }));
    });
  }

  #entries(map: YAMLMap): Syntax[] {
    return map.items.flatMap(({ key, value: written }) => {
      const name = String(key);
      const value = this.#follow(written);
      if (name === '<<' && isMap(value)) return this.#entries(value).filter((entry) => !map.has(entry.name));
      if (name !== 'steps') return this.#named(name, value, this.#at(key));
      if (isSeq(value)) return this.#items(value.items);
      if (isMap(value)) this.problems.add('error', 'steps is a list; begin each step with "- "', this.#at(key));
      return [];
    });
  }

  /** A list under a name is that name repeated, as it would be in XML. */
  #named(name: string, written: unknown, at: Position): Syntax[] {
    const value = this.#follow(written);
    if (isSeq(value)) return value.items.flatMap((item) => this.#named(name, item, this.#at(item)));
    const text = this.#text(value);
    return [{ name, form: 'key', at, text, entries: isMap(value) && text === undefined ? this.#entries(value) : [] }];
  }

  /** A scalar as it was written, so that `007` and `1.50` stay what they are. */
  #text(value: unknown): string | undefined {
    if (isScalar(value))
      return value.value === null && !/^null$/i.test(value.source ?? '') ? undefined : (value.source ?? String(value));
    // YAML takes an unquoted {{placeholder}} for a mapping inside a mapping.
    const written = isMap(value) && value.range ? this.source.slice(value.range[0], value.range[1]) : '';
    return /^\{\{.*\}\}$/.test(written) ? written : undefined;
  }

  #follow(node: unknown): unknown {
    if (!isAlias(node)) return node;
    if (++this.#aliases > MOST_ALIASES)
      throw new ConfigError(`more than ${MOST_ALIASES} aliases are used`, { at: this.#at(node) });
    const target = node.resolve(this.document);
    if (!target) throw new ConfigError(`no anchor is named ${node.source}`, { at: this.#at(node) });
    return target;
  }

  #at(node: unknown): Position {
    return this.positionAt((node as Node | null)?.range?.[0] ?? 0);
  }
}

/** The top-level items of a YAML route file. */
export function readYamlSyntax(text: string, file: string, problems: Problems): Syntax[] {
  // JBang scripts begin with `///`, which a shell runs and which is no YAML.
  const source = text.replace(/\r\n?/g, '\n').replace(/^\/\/\//, '###');
  const lineCounter = new LineCounter();
  const positionAt = (offset: number): Position => {
    const { line, col } = lineCounter.linePos(offset);
    return { file, line, column: col };
  };
  return parseAllDocuments(source, { lineCounter, prettyErrors: false }).flatMap((document) => {
    // Later errors mostly follow from the first.
    const [error] = document.errors;
    if (error) {
      const stray = /(?<=^[ -]*(?:[\w-]+:)?)\u00a0/m.exec(source);
      const reason = stray ? 'a no-break space stands where a plain space belongs' : error.message;
      throw new ConfigError(`this is not valid YAML: ${reason}`, { at: positionAt(stray?.index ?? error.pos[0]) });
    }
    return new YamlReader(document, source, positionAt, problems).top();
  });
}
