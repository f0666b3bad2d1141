import { compileDatePattern, type DateParts, hourOfDay, monthNumber, offsetMinutes, ZONE } from './date-pattern';
import { Misfit, type TextRules } from './reading';

const TIME = new RegExp(String.raw`(?:^|T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*([AP]M)?\s*(${ZONE})?$`, 'i');
const YEAR_FIRST = /^(\d{4})([-/.]?)(\d\d?)\2(\d\d?)(?:Z|[+-]\d\d:\d\d)?$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;
const DAY_AND_NAME = /^(?:\p{L}+, )?(\d\d?)(?:st|nd|rd|th|\.)?[- /]?(\p{L}+)\.?[- /,]*(\d{4})$/u;
const NAME_AND_DAY = /^(?:\p{L}+, )?(\p{L}+)\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})$/u;
const LONGEST = 80;

const compiledFormats = new WeakMap<TextRules, ReturnType<typeof compileDatePattern>[]>();

/** Reads a date, a time, or both, in the spellings that have one meaning and those that the rules name. */
export function readDateParts(text: string, rules: TextRules): DateParts | undefined {
  if (text.length > LONGEST) return undefined;
  const formatted = byFormat(text, rules);
  if (formatted) return formatted;
  const time = TIME.exec(text);
  const dateText = time ? text.slice(0, time.index) : text;
  const parts = dateText === '' ? {} : readDate(dateText, rules);
  if (!parts || !time) return parts;
  parts.hour = hourOfDay(Number(time[1]), time[5]);
  parts.minute = Number(time[2]);
  parts.second = Number(time[3] ?? 0);
  parts.fraction = time[4];
  if (time[6] !== undefined) parts.offset = offsetMinutes(time[6]);
  return parts;
}

function byFormat(text: string, rules: TextRules): DateParts | undefined {
  if (rules.dateFormat === undefined) return undefined;
  let formats = compiledFormats.get(rules);
  if (!formats) compiledFormats.set(rules, (formats = rules.dateFormat.split('|').map(compileDatePattern)));
  for (const format of formats) {
    const parts = format(text);
    if (parts) return parts;
  }
  return undefined;
}

function readDate(text: string, rules: TextRules): DateParts | undefined {
  let match = YEAR_FIRST.exec(text);
  if (match && (match[2] !== '' || text.length === 8)) {
    return { year: Number(match[1]), month: Number(match[3]), day: Number(match[4]) };
  }
  if ((match = YEAR_LAST.exec(text))) return yearLast(match, rules);
  if ((match = DAY_AND_NAME.exec(text))) {
    return { year: Number(match[3]), month: monthNumber(match[2]), day: Number(match[1]) };
  }
  if ((match = NAME_AND_DAY.exec(text))) {
    return { year: Number(match[3]), month: monthNumber(match[1]), day: Number(match[2]) };
  }
  return undefined;
}

function evidentOrder(first: number, mark: string, second: number): TextRules['dateOrder'] {
  // Nobody writes the month first with points.
  if (mark === '.' || first > 12 || first === second) return 'dmy';
  return second > 12 ? 'mdy' : undefined;
}

function yearLast([, firstText, mark, secondText, year]: RegExpExecArray, { dateOrder }: TextRules): DateParts {
  if (year.length === 2) throw new Misfit(`has a two-digit year; set dateFormat, such as d${mark}M${mark}yy`);
  const [first, second] = [Number(firstText), Number(secondText)];
  const order = dateOrder ?? evidentOrder(first, mark, second);
  if (order === undefined) throw new Misfit('may have the day or the month first; set dateOrder to dmy or mdy');
  return order === 'dmy'
    ? { year: Number(year), month: second, day: first }
    : { year: Number(year), month: first, day: second };
}
