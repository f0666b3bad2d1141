// Camel's `unmarshalType`, for the formats that give objects.
import { simpleClassName } from '../base/classes';
import { originOf, setOrigin } from '../base/record-origin';
import { isPlainObject } from '../base/values';
import type { Context } from '../engine/plugin/context';
import { option } from '../engine/plugin/options';

export const unmarshalType = option.text(
  'A class of the project, of which each object read becomes an instance. Default: plain objects.',
);

const GENERAL_TYPE = /^(?:Object|String|\w*Map|\w*List|Collection|\w*Node|JSON?\w*)$/i;

/** Gives what turns a value that was read, or each item of a list, into an instance of the class. */
export async function instanceMaker(name: string | undefined, context: Context): Promise<(value: unknown) => unknown> {
  const className = name?.replace(/\[\]$/, '');
  if (className === undefined || GENERAL_TYPE.test(simpleClassName(className))) return (value) => value;
  const type = await context.findClass(className);
  if (typeof type !== 'function') {
    context.notice(`the project has no class ${className}, so unmarshal gives plain objects`);
    return (value) => value;
  }
  const make = (value: unknown): unknown => {
    if (!isPlainObject(value)) return value;
    const instance = Object.defineProperties(new (type as new () => object)(), Object.getOwnPropertyDescriptors(value));
    const origin = originOf(value);
    return origin ? setOrigin(instance, origin) : instance;
  };
  return (value) => (Array.isArray(value) ? value.map(make) : make(value));
}
