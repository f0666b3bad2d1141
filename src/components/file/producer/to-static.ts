import { EXPRESSION_START } from '../../../model/simple-text';
import type { EndpointUri } from '../../../model/uri';

const TAKE_EXPRESSIONS = new Set(['fileName', 'doneFileName', 'tempFileName', 'moveExisting']);

/**
 * Under `toD`, moves the varying part of the folder into the option `subfolder`, where a value cannot lead upwards.
 * A folder that is wholly an expression is the route's own choice, and stays as it is.
 */
export function toStatic(uri: EndpointUri): EndpointUri | undefined {
  if (uri.options.some(([name, value]) => !TAKE_EXPRESSIONS.has(name) && EXPRESSION_START.test(value)))
    return undefined;
  const start = uri.path.search(EXPRESSION_START);
  if (start < 0) return uri.path === '' ? undefined : uri;
  if (start === 0) return undefined;
  const slash = uri.path.lastIndexOf('/', start);
  // Without a slash, the expression may be part of a server's name.
  if (slash < 0 && uri.scheme !== 'file') return undefined;
  const path = slash < 0 ? '.' : uri.path.slice(0, slash + 1);
  return { ...uri, path, options: [...uri.options, ['subfolder', uri.path.slice(slash + 1)]] };
}
