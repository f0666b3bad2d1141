import type { Row, Shape } from '../entity/definition';
import { scalarToJson } from './json';

/** Text that is the same for two stored values exactly when they are equal. Order counts in lists only. */
export function fingerprint(shape: Shape, value: unknown): string {
  if (value === null || value === undefined) return 'null';
  switch (shape.kind) {
    case 'scalar':
      return JSON.stringify(scalarToJson(shape.type, value));
    case 'reference':
      return JSON.stringify((value as string | number | bigint).toString());
    case 'embedded':
      return `{${shape.properties.map((part) => fingerprint(part, (value as Row)[part.name])).join()}}`;
    case 'collection': {
      const { key, element, form } = shape;
      const members = key
        ? (value as unknown[][]).map(([name, member]) => `${fingerprint(key, name)}:${fingerprint(element, member)}`)
        : (value as unknown[]).map((member) => fingerprint(element, member));
      return `[${(form === 'list' ? members : members.sort()).join()}]`;
    }
  }
}

export function sameValue(shape: Shape, a: unknown, b: unknown): boolean {
  return a === b || fingerprint(shape, a) === fingerprint(shape, b);
}
