/** Splits at the commas that are outside brackets and quotes, up to the bracket that closes the list. */
export function splitArguments(text: string): string[] {
  const items = [''];
  let depth = 0;
  for (const [token] of text.matchAll(/'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`|./gs)) {
    if ('([{'.includes(token)) depth++;
    else if (')]}'.includes(token) && --depth < 0) break;
    if (token === ',' && depth === 0) items.push('');
    else items[items.length - 1] += token;
  }
  return items.map((item) => item.trim()).filter(Boolean);
}

/**
 * The names of a function's parameters; `''` for one that is destructured.
 * They stand in for the parameter types by which Camel binds. `undefined` if the source does not show them.
 */
export function parameterNames(method: (...values: never[]) => unknown): string[] | undefined {
  const source = Function.prototype.toString.call(method).replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, '');
  if (source.includes('[native code]')) return undefined;
  const bare = /^(?:async\s+)?([\w$]+)\s*=>/.exec(source);
  if (bare) return [bare[1]];
  const parameters = splitArguments(source.slice(source.indexOf('(') + 1));
  // A wrapper, such as a mock function, takes `...args` or reads `arguments`.
  if (parameters[0]?.startsWith('...') || (parameters.length === 0 && /\barguments\b/.test(source))) return undefined;
  return parameters.map((parameter) => /^_*([\w$]*)/.exec(parameter)![1]);
}
