const DEFAULTS = {
  'access-control-allow-origin': '*',
  'access-control-allow-methods': 'GET, HEAD, POST, PUT, DELETE, OPTIONS, PATCH',
  'access-control-allow-headers': 'Origin, Accept, X-Requested-With, Content-Type',
  'access-control-max-age': '3600',
};

/** The headers that let pages of other origins call a route. */
export function corsHeaders(overrides: ReadonlyMap<string, string> = new Map()): Map<string, string> {
  const given = [...overrides].map(([name, value]): [string, string] => [name.toLowerCase(), value]);
  return new Map([...Object.entries(DEFAULTS), ...given]);
}
