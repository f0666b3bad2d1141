import { compileDateFormat } from '../../../base/date-format';
import { ConfigError, DataError } from '../../../base/errors';
import { suggest } from '../../../base/suggest';
import { converterTo } from '../../../engine/message/convert';
import type { Expression } from '../../../engine/plugin/contracts';
import { combined, fixed, isFixed, isNull, mapped, prepared } from '../closures';
import type { Compiler, FunctionFamily } from '../compiler';
import { cut, insideQuotes } from '../scan';

const UNITS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const OFFSETS = /(?:\s*[+-]\s*(?:(?:\d+(?:ms|[smhd]))+\d*|\d+))+$/;
const toDate = converterTo('Date');

/** The milliseconds of `-24h` or `+1h30m-5s`. */
function shiftOf(offsets: string): number {
  let total = 0;
  let sign = 1;
  for (const [, mark, amount, unit = 'ms'] of offsets.matchAll(/([+-])?\s*(\d+)(ms|[smhd])?/g)) {
    if (mark) sign = mark === '-' ? -1 : 1;
    total += sign * Number(amount) * UNITS[unit];
  }
  return total;
}

function compileSource(command: string, compiler: Compiler): Promise<Expression> | Expression {
  const { scheduler } = compiler.context;
  if (command === 'now' || command === 'millis') return () => scheduler.now();
  if (command === 'exchangeCreated') return (exchange) => exchange.created;
  if (command === 'file') return (exchange) => exchange.headers.get('CamelFileLastModified');
  if (/^((in\.)?headers?|exchangeProperty|property|variable|body)\b/.test(command))
    return compiler.template(`\${${command}}`);
  const known = ['now', 'millis', 'exchangeCreated', 'file', 'header.NAME', 'exchangeProperty.NAME', 'variable.NAME'];
  throw new ConfigError(`unknown date "${command}"${suggest(command, known)}`);
}

async function compileTime(written: string, compiler: Compiler): Promise<Expression> {
  const offsets = OFFSETS.exec(written)?.[0] ?? '';
  const command = written.slice(0, written.length - offsets.length);
  const shift = shiftOf(offsets);
  return mapped(await compileSource(command, compiler), (value, exchange) => {
    if (isNull(value))
      throw new DataError(`there is no date in ${command}`, { javaClass: 'java.lang.IllegalArgumentException' });
    return (typeof value === 'number' ? value : Number(toDate(value, exchange))) + shift;
  });
}

/** `date:COMMAND:PATTERN` and `date-with-timezone:COMMAND:ZONE:PATTERN`. */
export const dateFunctions: FunctionFamily = async (text, compiler) => {
  const [, zoned, rest] = /^date(-with-timezone)?:(.*)$/s.exec(text) ?? [];
  if (rest === undefined) return undefined;
  const [command, after] = cut(rest, ':', 2);
  const time = await compileTime(command, compiler);
  if (!zoned && after === undefined)
    return command.startsWith('millis') ? time : mapped(time, (value) => new Date(value as number));
  const [zoneText, patternText] = zoned
    ? (/^((?:GMT|UTC)?[+-]\d\d?:\d\d):(.*)$/s.exec(after ?? '')?.slice(1) ?? cut(after ?? '', ':', 2))
    : [undefined, after];
  if (patternText === undefined) throw new ConfigError('write date-with-timezone:now:Europe/Berlin:yyyy-MM-dd');
  const zone = zoneText === undefined ? fixed('') : await compiler.template(insideQuotes(zoneText) ?? zoneText);
  const pattern = await compiler.template(patternText);
  const inZone = prepared(zone, (id) => prepared(pattern, (letters) => compileDateFormat(letters, id || undefined)));
  if (isFixed(pattern) && !isFixed(zone)) compileDateFormat(String(pattern.fixed));
  return combined([time, zone, pattern], ([moment, id, letters], exchange) =>
    inZone(id, exchange)(letters, exchange)(moment as number),
  );
};
