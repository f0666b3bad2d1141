import type { Position } from '../base/position';
import type { Problems } from '../model/problems';

/** Those that are acted on where the sources are read, or that ask for what happens anyway. */
const FOLLOWED = `id description location locations propertiesLocation encoding fileEncoding persistentId property prop
  properties initialProperties defaultProperties propertiesRef ignoreMissingLocation ignoreMissingLocations
  ignoreResourceNotFound`.split(/\s+/);

/** Those that would leave a placeholder unread, or give it another value, unless they have the value here. */
const USUAL: Readonly<Record<string, string | undefined>> = {
  prefixToken: '{{',
  suffixToken: '}}',
  placeholderPrefix: '${',
  placeholderSuffix: '}',
  valueSeparator: ':',
  propertyPrefix: '',
  propertySuffix: '',
  nullValue: undefined,
};

/** Those that name Java code which would have decrypted or fetched the values. */
const JAVA = /^properties(?:Parser|Resolver|Function)(?:Ref)?$/;

/** Reports a setting of a placeholder element or bean that is not followed. */
export function checkPlaceholderSetting(
  name: string,
  value: string | undefined,
  at: Position,
  problems: Problems,
): void {
  if (FOLLOWED.includes(name)) return;
  if (Object.hasOwn(USUAL, name)) {
    if (value === USUAL[name]) return;
    return problems.add('error', `${name} is not supported; write placeholders as {{key}}, or in beans as \${key}`, at);
  }
  if (JAVA.test(name))
    return problems.add(
      'warning',
      `${name} has no effect: values are used as they are written, and never decrypted`,
      at,
    );
  if (name === 'updateStrategy' && value === 'none') return;
  problems.add('notice', `${name} has no effect: properties are read once, and in one order`, at);
}
