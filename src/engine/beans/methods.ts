import { ConfigError } from '../../base/errors';
import { suggest } from '../../base/suggest';

export type Method = (...values: unknown[]) => unknown;

const LIFECYCLE_METHODS = /^(constructor|toString|toJSON|init|start|stop|close|destroy|_.*|(set|get|is)[A-Z].*)$/;

/** The bean and its prototypes, without the one that all objects have. */
function ownersOf(bean: object): object[] {
  const parent = Object.getPrototypeOf(bean) as object | null;
  return parent === null || Object.hasOwn(parent, 'hasOwnProperty') ? [bean] : [bean, ...ownersOf(parent)];
}

/** The names of the methods of a bean, its own and inherited. */
export function methodsOf(bean: object): string[] {
  const names = new Set<string>();
  for (const owner of ownersOf(bean)) {
    for (const name of Object.getOwnPropertyNames(owner)) {
      const { value, get } = Object.getOwnPropertyDescriptor(owner, name) as { value?: unknown; get?: unknown };
      // A compiled module's exports are getters on the object itself.
      if (typeof (get && owner === bean ? (bean as Record<string, unknown>)[name] : value) === 'function')
        names.add(name);
    }
  }
  return [...names].filter((name) => name !== 'constructor');
}

/** `process`, else the bean's only method, not counting accessors and those of its life cycle. */
function defaultMethod(all: readonly string[], label: string): string {
  if (all.includes('process')) return 'process';
  const likely = all.length === 1 ? all : all.filter((name) => !LIFECYCLE_METHODS.test(name));
  if (likely.length === 1) return likely[0];
  if (likely.length === 0) throw new ConfigError(`${label} has no method to call`);
  throw new ConfigError(`${label} has several methods (${likely.join(', ')}); name one with the option method`);
}

/** The method that the route names, or else the evident one. A function is its own method, and has the name `''`. */
export function chooseMethod(
  bean: unknown,
  wanted: string | undefined,
  label: string,
): { name: string; method: Method } {
  if (typeof bean === 'function' && (wanted === undefined || !(wanted in bean)))
    return { name: '', method: bean as Method };
  if (bean === null || (typeof bean !== 'object' && typeof bean !== 'function')) {
    throw new ConfigError(`${label} is a plain value and has no methods`);
  }
  const all = methodsOf(bean);
  const name = wanted ?? defaultMethod(all, label);
  if (all.includes(name)) return { name, method: (bean as Record<string, Method>)[name] };
  throw new ConfigError(`${label} has no method ${name}${suggest(name, all)}`, {
    javaClass: 'MethodNotFoundException',
  });
}
