import { ConfigError } from '../../base/errors';
import { isInternal } from '../http-message/headers';

/** Joins parts of a path with single slashes: one in front and none behind. */
export function joinPaths(...parts: readonly (string | undefined)[]): string {
  return `/${segmentsOf(parts.join('/')).join('/')}`;
}

export function segmentsOf(path: string): string[] {
  return path.split('/').filter((segment) => segment !== '');
}

interface Segment {
  readonly before: string;
  readonly parameter: string | undefined;
  readonly after: string;
}

function readSegment(text: string): Segment {
  const [, before, parameter, after = ''] = /^([^{}]*)(?:\{([^{}:]+)\}([^{}]*))?$/.exec(text) ?? [];
  if (before === undefined) throw new ConfigError(`"${text}" cannot stand in a path; write one {name} in a segment`);
  if (parameter && isInternal(parameter)) throw new ConfigError(`a caller may not set the header ${parameter}`);
  return { before, parameter, after };
}

/** A path such as `/orders/{id}` or `/files/{name}.xml`. One that ends in `*` also matches all below it. */
export class PathPattern {
  readonly path: string;
  readonly isPrefix: boolean;
  /** The same for two patterns that match the same paths. */
  readonly shape: string;
  /** Of several patterns that match, the one whose rank sorts first is meant. */
  readonly rank: string;
  readonly #segments: readonly Segment[];

  constructor(written: string, isPrefix: boolean) {
    this.path = joinPaths(written.replace(/(?:^|\/)\*$/, ''));
    this.isPrefix = isPrefix || /(?:^|\/)\*$/.test(written);
    this.#segments = segmentsOf(this.path).map(readSegment);
    this.shape = this.path.replace(/\{[^}]*\}/g, '{}') + (this.isPrefix ? '*' : '');
    const ranks = this.#segments.map(({ before, parameter, after }) => (!parameter ? 1 : before || after ? 2 : 3));
    this.rank = ranks.join('') + (this.isPrefix ? '4' : '0');
  }

  get parameters(): string[] {
    return this.#segments.flatMap(({ parameter }) => parameter ?? []);
  }

  /** How many segments it has. */
  get length(): number {
    return this.#segments.length;
  }

  /** The values of the parameters, if it matches these decoded segments. */
  match(segments: readonly string[]): [string, string][] | undefined {
    if (this.isPrefix ? segments.length < this.length : segments.length !== this.length) return undefined;
    const values: [string, string][] = [];
    for (const [index, { before, parameter, after }] of this.#segments.entries()) {
      const text = segments[index];
      const surrounds = text.length > before.length + after.length && text.startsWith(before) && text.endsWith(after);
      if (parameter ? !surrounds : text !== before) return undefined;
      if (parameter) values.push([parameter, text.slice(before.length, text.length - after.length)]);
    }
    return values;
  }
}
