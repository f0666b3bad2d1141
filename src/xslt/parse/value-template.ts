import { ConfigError } from '../../base/errors';

const PART = /\{\{|\}\}|\{((?:[^}"']|"[^"]*"|'[^']*')*)\}|[^{}]+/y;

/** Splits an attribute value template: fixed text at even indexes, expressions at odd ones. */
export function splitValueTemplate(template: string): string[] {
  const parts = [''];
  for (let index = 0; index < template.length; index = PART.lastIndex) {
    PART.lastIndex = index;
    const match = PART.exec(template) as (string | undefined)[] | null;
    if (!match) {
      const brace = template[index];
      throw new ConfigError(
        `the "${brace}" in "${template}" has no partner; write ${brace}${brace} for the character itself`,
      );
    }
    const [whole = '', expression] = match;
    if (expression !== undefined) parts.push(expression, '');
    else parts[parts.length - 1] += whole === '{{' || whole === '}}' ? whole[0] : whole;
  }
  return parts;
}
