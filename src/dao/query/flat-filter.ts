import { OPERATORS } from './criteria';

/**
 * Criteria from flat names, as URIs give them: `city=Leeds`, `staff.gte=10`, `address.city.like=L%`, `id.in=1,2`,
 * `closedOn.null=true`. All of them must hold.
 */
export function filterFrom(pairs: Iterable<readonly [string, unknown]>): { and: object[] } {
  return { and: [...pairs].map(([name, value]) => part(name, value)) };
}

function part(name: string, value: unknown): object {
  const dot = name.lastIndexOf('.');
  const [property, operator] = [name.slice(0, dot), name.slice(dot + 1)];
  if (dot > 0 && operator === 'null' && /^(?:true|false)$/.test(String(value))) {
    return { [property]: String(value) === 'true' ? null : { ne: null } };
  }
  // Always through an operator, so that a value from a message cannot be taken for criteria.
  if (dot < 0 || !OPERATORS.includes(operator)) return { [name]: { eq: value } };
  const isList = (operator === 'in' || operator === 'notIn') && !Array.isArray(value);
  return { [property]: { [operator]: isList ? (typeof value === 'string' ? value.split(',') : [value]) : value } };
}
