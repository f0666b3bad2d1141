import type { Awaitable } from '../../../base/awaitable';
import { ConfigError } from '../../../base/errors';
import { ascending } from '../../../base/values';
import type { Context } from '../../../engine/plugin/context';
import { EXPRESSION_START } from '../../../model/simple-text';
import type { Folder } from '../folder';
import type { Candidate } from './candidate';
import { describedFile, fileDescription } from './filter';
import type { ConsumerOptions } from './options';

export type Sorting = (candidates: Candidate[]) => Promise<Candidate[]>;

interface Key {
  readonly direction: 1 | -1;
  readonly ignoreCase: boolean;
  readonly valueOf: (candidate: Candidate) => Awaitable<unknown>;
}

/** The keys that need no message to be made for each file. */
const CHEAP = new Map<string, Key['valueOf']>([
  ['${file:name}', ({ name }) => name],
  ['${file:modified}', ({ facts }) => Math.floor(facts.modified)],
  ['${file:length}', ({ facts }) => facts.size],
  ['${file:size}', ({ facts }) => facts.size],
]);

async function compileKey(written: string, folder: Folder, context: Context): Promise<Key> {
  const [, reverse, ignoreCase, rest] = /^(reverse:)?(ignoreCase:)?(.*)$/s.exec(written.trim())!;
  if (rest.startsWith('reverse:')) throw new ConfigError('in sortBy, reverse: must come before ignoreCase:');
  const text = EXPRESSION_START.test(rest) ? rest : `\${${rest}}`;
  let valueOf = CHEAP.get(text);
  if (!valueOf) {
    const expression = await context.expression('simple', text);
    valueOf = ({ name, facts }) => expression(describedFile(context, folder, name, facts));
  }
  return { direction: reverse ? -1 : 1, ignoreCase: ignoreCase !== undefined, valueOf };
}

async function valuesOf({ valueOf, ignoreCase }: Key, candidates: readonly Candidate[]): Promise<(string | number)[]> {
  const values = await Promise.all(candidates.map(valueOf));
  return values.map((value) => {
    if (typeof value === 'number' || value instanceof Date) return Number(value);
    const text = String((value as string | undefined) ?? '');
    return ignoreCase ? text.toLowerCase() : text;
  });
}

async function sortByKeys(keys: readonly Key[], candidates: Candidate[]): Promise<Candidate[]> {
  const columns = await Promise.all(keys.map((key) => valuesOf(key, candidates)));
  const order = [...candidates.keys()].sort((a, b) => {
    for (const [index, column] of columns.entries()) {
      if (column[a] !== column[b]) return ascending(column[a], column[b]) * keys[index].direction;
    }
    return 0;
  });
  return order.map((index) => candidates[index]);
}

function shuffle(candidates: Candidate[]): Candidate[] {
  const keyed = candidates.map((candidate) => ({ candidate, key: Math.random() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ candidate }) => candidate);
}

/** Files go by `sortBy`; where that leaves a tie, by `sorter`; and then by name. */
export async function compileSorting(folder: Folder, options: ConsumerOptions, context: Context): Promise<Sorting> {
  const { sorter, sortBy = '' } = options;
  const keys: Key[] = [];
  const written = sortBy.split(';').filter((key) => key.trim() !== '');
  for (const key of sortBy === 'file:name' ? [] : written) keys.push(await compileKey(key, folder, context));
  const described = ({ name, facts }: Candidate): ReturnType<typeof fileDescription> =>
    fileDescription(folder, name, facts);

  return async (candidates) => {
    if (options.shuffle) return shuffle(candidates);
    candidates.sort((a, b) => ascending(a.name, b.name));
    if (sorter && sortBy !== 'file:name') candidates.sort((a, b) => sorter.compare(described(a), described(b)));
    return keys.length > 0 ? sortByKeys(keys, candidates) : candidates;
  };
}
