import { formatOption, splitUnshielded } from '../model/uri';
import { entryOf, type Syntax, textIn } from './syntax';

/** The pairs in `<x key="a" value="1"/>`, `{ name: a, value: 1 }` or `{ a: 1, b: 2 }`. Nested names are joined by dots. */
export function mapEntries(node: Syntax): [string, string][] {
  const name = textIn(node, 'key', 'name');
  const value = entryOf(node, 'value')?.text ?? (node.form === 'element' ? node.text : undefined);
  return name !== undefined && value !== undefined ? [[name, value]] : flatten(node);
}

function flatten(node: Syntax): [string, string][] {
  return node.entries.flatMap((entry): [string, string][] => {
    if (entry.entries.length === 0) return entry.text === undefined ? [] : [[entry.name, entry.text]];
    return entry.form === 'element'
      ? mapEntries(entry)
      : flatten(entry).map(([name, text]) => [`${entry.name}.${name}`, text]);
  });
}

/** A URI with YAML's `parameters` in its query, so that both ways of writing it give the same model. */
export function withParameters(uri: string, parameters: readonly Syntax[]): string {
  const values = new Map<string, string>();
  for (const [name, text] of parameters.flatMap((node) =>
    node.form === 'element' ? mapEntries(node) : flatten(node),
  )) {
    values.set(name, values.has(name) ? `${values.get(name)},${text}` : text);
  }
  if (values.size === 0) return uri;
  const query = [...values].map(([name, text]) => formatOption(name, text)).join('&');
  return `${uri}${splitUnshielded(uri, '?').length > 1 ? '&' : '?'}${query}`;
}
