import { ConfigError } from '../../../base/errors';
import { suggest } from '../../../base/suggest';
import { asText } from '../../../engine/message/convert';
import type { Expression } from '../../../engine/plugin/contracts';
import { isNull } from '../closures';
import type { FunctionFamily } from '../compiler';

const nameStart = (path: string): number => Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1;
const onlyName = (path: string): string => path.slice(nameStart(path));

/** Where the extension's dot is, or the end. Dots in folder names do not count. */
function dotOf(path: string, single: boolean): number {
  const dot = single ? path.lastIndexOf('.') : path.indexOf('.', nameStart(path));
  return dot < nameStart(path) ? path.length : dot;
}

const stem =
  (single: boolean) =>
  (path: string): string =>
    path.slice(0, dotOf(path, single));
const extension =
  (single: boolean) =>
  (path: string): string | null =>
    path.slice(dotOf(path, single) + 1) || null;
const header =
  (name: string): Expression =>
  (exchange) =>
    exchange.headers.get(name) ?? null;

function ofName(part: (path: string) => string | null, preferred?: string): Expression {
  return (exchange) => {
    const name = (preferred && exchange.headers.get(preferred)) ?? exchange.headers.get('CamelFileName');
    return isNull(name) ? null : part(asText(name, exchange));
  };
}

const TOKENS = new Map<string, Expression>([
  ['name', ofName((path) => path)],
  ['name.noext', ofName(stem(false))],
  ['name.noext.single', ofName(stem(true))],
  ['name.ext', ofName(extension(false))],
  ['name.ext.single', ofName(extension(true))],
  ['ext', ofName(extension(false))],
  ['onlyname', ofName(onlyName, 'CamelFileNameOnly')],
  ['onlyname.noext', ofName((path) => stem(false)(onlyName(path)), 'CamelFileNameOnly')],
  ['onlyname.noext.single', ofName((path) => stem(true)(onlyName(path)), 'CamelFileNameOnly')],
  ['parent', header('CamelFileParent')],
  ['path', header('CamelFilePath')],
  ['absolute', header('CamelFileAbsolute')],
  ['absolute.path', header('CamelFileAbsolutePath')],
  ['length', header('CamelFileLength')],
  ['size', header('CamelFileLength')],
  ['modified', header('CamelFileLastModified')],
]);

/** `file:name` and its kin, read from the `CamelFile*` headers. */
export const fileFunctions: FunctionFamily = (text) => {
  if (!text.startsWith('file:')) return undefined;
  const name = text.slice('file:'.length);
  const token = TOKENS.get(name);
  if (!token) throw new ConfigError(`unknown file token "${name}"${suggest(name, TOKENS.keys())}`);
  return (exchange) => token(exchange);
};
