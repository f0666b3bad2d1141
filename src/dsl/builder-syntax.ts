import { fileURLToPath } from 'node:url';
import type { Position } from '../base/position';
import { isPlainObject } from '../base/values';
import type { Syntax } from './syntax';

/** A builder's steps are kept under a registered symbol, so that it works across two installed copies of Guanaco. */
const SYNTAX = Symbol.for('guanaco.syntax');

/** Promises, serialisers and module loaders look for these on any object. */
const PROBED = new Set(['then', 'toJSON', 'default', '__esModule']);

type Callback = (steps: unknown) => unknown;

/** The place in the user's code that called `method`. */
function callerOf(method: (...values: never[]) => unknown): Position {
  const holder: { stack?: string } = {};
  Error.captureStackTrace(holder, method);
  const [, file, line, column] = /^\s*at (?:.*\()?(.+?):(\d+):(\d+)\)?$/m.exec(holder.stack ?? '') ?? [];
  if (file === undefined) return {};
  return { file: file.startsWith('file:') ? fileURLToPath(file) : file, line: Number(line), column: Number(column) };
}

function entriesOf(options: unknown, at: Position): Syntax[] {
  return Object.entries(isPlainObject(options) ? options : {}).flatMap(([name, value]) =>
    name === 'steps' && typeof value === 'function' ? stepsOf(value as Callback) : keysOf(name, value, at),
  );
}

function stepsOf(callback: Callback): Syntax[] {
  const steps: Syntax[] = [];
  callback(recorder(steps));
  return steps;
}

function keysOf(name: string, value: unknown, at: Position): Syntax[] {
  if (value === undefined) return [];
  if (Array.isArray(value)) return value.flatMap((item) => keysOf(name, item, at));
  if (typeof value !== 'object' && typeof value !== 'function')
    return [{ name, form: 'key', at, text: (value as string | number).toString(), entries: [] }];
  // A plain object is either nested options or a bean. Only the binder knows, so its entries are read on demand.
  let entries: Syntax[] | undefined;
  return [
    {
      name,
      form: 'key',
      at,
      value,
      get entries() {
        return (entries ??= entriesOf(value, at));
      },
    },
  ];
}

function stepSyntax(name: string, [first, second]: unknown[], at: Position): Syntax {
  const main = isPlainObject(first) ? undefined : keysOf(name, first, at)[0];
  return {
    name,
    form: 'element',
    at,
    text: main?.text,
    value: main?.value,
    entries: entriesOf(main ? second : first, at),
  };
}

/** An object on which every method adds the step of its name. */
function recorder(steps: Syntax[], whole?: () => Syntax): unknown {
  const builder: unknown = new Proxy(
    {},
    {
      get(_, property) {
        if (property === SYNTAX) return whole;
        if (typeof property !== 'string' || PROBED.has(property)) return undefined;
        return function add(...values: unknown[]): unknown {
          const [name, ...rest] = property === 'use' ? values : [property, ...values];
          steps.push(stepSyntax(name as string, rest, callerOf(add)));
          return builder;
        };
      },
    },
  );
  return builder;
}

export function recordRoute(uri: string, options: unknown, caller: (...values: never[]) => unknown): unknown {
  const at = callerOf(caller);
  const entries = [...entriesOf(options, at), stepSyntax('from', [uri], at)];
  return recorder(entries, () => ({ name: 'route', form: 'element', at, entries }));
}

/** The route that a builder has recorded; `undefined` for anything else. */
export function recordedRoute(value: unknown): Syntax | undefined {
  return (value as { [SYNTAX]?: () => Syntax } | null | undefined)?.[SYNTAX]?.();
}
