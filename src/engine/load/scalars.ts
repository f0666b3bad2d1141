import { ConfigError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import type { OptionSpec } from '../plugin/options';

const MILLISECONDS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const DURATION_PART =
  /(\d+(?:\.\d+)?)\s*(ms|millis(?:econds?)?|s(?:ec(?:ond)?s?)?|m(?:in(?:ute)?s?)?|h(?:ours?)?|d(?:ays?)?)\s*/gi;

function expected(what: string, text: string): ConfigError {
  return new ConfigError(`expected ${what}, found "${text}"`);
}

/** Milliseconds, from a plain number, `30s`, `1h30m` or `PT5S`. */
export function parseDuration(text: string): number {
  if (/^[+-]?\d+$/.test(text)) return Number(text);
  const parts = text.replace(/^P(\d+D)?T?/i, '$1');
  if (parts === '' || parts.replace(DURATION_PART, '') !== '')
    throw expected('a duration such as 500, 30s or 1h30m', text);
  let total = 0;
  for (const [, amount, unit] of parts.toLowerCase().matchAll(DURATION_PART)) {
    total += Number(amount) * MILLISECONDS[/^(ms|mil)/.test(unit) ? 'ms' : unit[0]];
  }
  return Math.round(total);
}

function parseSize(text: string): number {
  const parts = /^(\d+(?:\.\d+)?)\s*([kmgt]?)i?b?$/i.exec(text);
  if (!parts) throw expected('a size such as 1024, 64KB or 2GB', text);
  return Math.round(Number(parts[1]) * 1024 ** ['', 'k', 'm', 'g', 't'].indexOf(parts[2].toLowerCase()));
}

export function parseBoolean(text: string): boolean {
  if (!/^(true|false)$/i.test(text)) throw expected('true or false', text);
  return text.toLowerCase() === 'true';
}

function parseNumber(text: string, { kind, min = -Infinity, max = Infinity }: OptionSpec): number {
  const whole = kind === 'integer';
  if (!(whole ? /^[+-]?\d+$/ : /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i).test(text)) {
    throw expected(whole ? 'a whole number' : 'a number', text);
  }
  const value = Number(text);
  if (value < min) throw expected(`at least ${min}`, text);
  if (value > max) throw expected(`at most ${max}`, text);
  return value;
}

function parseChoice(text: string, choices: readonly string[]): string {
  const choice = choices.find((word) => word.toLowerCase() === text.toLowerCase());
  if (choice === undefined) throw new ConfigError(`"${text}" is not allowed${suggest(text, choices)}`);
  return choice;
}

export function splitList(text: string): string[] {
  return text
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
}

/** The value that text stands for under a declaration. Kinds that are not plain values keep their text. */
export function parseScalar(text: string, spec: OptionSpec): unknown {
  switch (spec.kind) {
    case 'boolean':
      return parseBoolean(text.trim());
    case 'integer':
    case 'number':
      return parseNumber(text.trim(), spec);
    case 'duration':
      return parseDuration(text.trim());
    case 'size':
      return parseSize(text.trim());
    case 'choice':
      return parseChoice(text.trim(), spec.choices ?? []);
    case 'list':
      return splitList(text);
    default:
      return text;
  }
}

/** `move-failed` gives `moveFailed`. */
export function camelCase(name: string): string {
  return name.replace(/-([a-z0-9])/g, (_, letter: string) => letter.toUpperCase());
}
