import { type DataError, toError } from '../../base/errors';
import { setOrigin } from '../../base/record-origin';
import { describeValue } from '../../engine/message/convert';
import { parseJson } from '../../engine/message/json-text';
import type { Input } from '../input';
import { BadRecord } from '../records';
import { formatSettings } from '../settings';

const LINE_BREAK = /\r\n?|\n/;

const EXPECTATIONS: Readonly<Record<string, string>> = {
  InvalidCommentToken: 'JSON has no comments',
  EndOfFileExpected: 'the value has ended; for one value on each line, use jsonLines',
  PropertyNameExpected: 'expected a name in double quotes',
  ValueExpected: 'expected a value',
  ColonExpected: 'expected a colon',
  CommaExpected: 'expected a comma',
  CloseBraceExpected: 'expected }',
  CloseBracketExpected: 'expected ]',
  UnexpectedEndOfString: 'the string is not closed on its line',
  InvalidCharacter: 'the string has a control character in it',
  InvalidEscapeCharacter: 'a backslash in the string must be doubled',
};

/** Node's parser does not always say where a fault is, so a slower one looks for it. */
async function explain(text: string, firstLine: number, cause: unknown, input: Input): Promise<DataError> {
  const { visit, printParseErrorCode } = await import('jsonc-parser');
  let found: DataError | undefined;
  const onError = (code: number, offset: number, length: number, line: number, column: number): void => {
    const what = offset < text.length ? describeValue(text.slice(offset, offset + Math.max(length, 1))) : 'the end';
    const advice = EXPECTATIONS[printParseErrorCode(code)];
    const reason = `this is not JSON: found ${what}${advice ? `; ${advice}` : ''}`;
    throw (found = input.error(reason, { line: firstLine + line, column: column + 1, cause }));
  };
  try {
    visit(text, { onError }, { disallowComments: true });
  } catch (error) {
    if (error !== found && !(toError(error).name === 'RangeError')) throw error;
  }
  return found ?? input.error(toError(cause).message, { line: firstLine, cause });
}

function stamp(value: unknown, input: Input, line: number, column?: number): unknown {
  const isRecord = typeof value === 'object' && value !== null && !(value instanceof Number);
  return isRecord ? setOrigin(value, { file: input.file, line, column, hasNull: true }) : value;
}

/** Notes where the objects and lists in a list start. `text` is known to be JSON. */
function stampItems(items: readonly unknown[], text: string, input: Input): void {
  let [depth, index, line, lineStart] = [0, 0, 1, 0];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') {
      while (text[++at] !== '"') if (text[at] === '\\') at++;
    } else if (character === '{' || character === '[') {
      if (depth++ === 1) stamp(items[index], input, line, at - lineStart + 1);
    } else if (character === '}' || character === ']') depth--;
    else if (character === ',' && depth === 1) index++;
    else if (character === '\n' || (character === '\r' && text[at + 1] !== '\n'))
      [line, lineStart] = [line + 1, at + 1];
  }
}

export async function readJson(input: Input): Promise<unknown> {
  const text = await input.text('send it as JSON Lines and read that with lazyLoad="true"');
  if (!/\S/.test(text)) throw input.error('the input is empty, where JSON was expected');
  let value: unknown;
  try {
    value = parseJson(text);
  } catch (error) {
    throw await explain(text, 1, error, input);
  }
  if (!Array.isArray(value)) return stamp(value, input, 1);
  stampItems(value, text, input);
  return value;
}

export async function* readJsonLines(input: Input, convert: (value: unknown) => unknown): AsyncGenerator<unknown[]> {
  const { maxRecordSize } = input.engine.settings(formatSettings);
  let number = 0;
  const recordsOf = async (lines: readonly string[]): Promise<unknown[]> => {
    const records: unknown[] = [];
    for (const line of lines) {
      number++;
      if (line.trim() === '') continue;
      let value: unknown;
      try {
        value = parseJson(line);
      } catch (error) {
        records.push(new BadRecord(await explain(line, number, error, input), `${line}\n`));
        continue;
      }
      records.push(convert(stamp(value, input, number)));
    }
    return records;
  };

  let rest = '';
  let endedInReturn = false;
  for await (const text of input.texts()) {
    if (text === '') continue;
    const lines = (endedInReturn && text[0] === '\n' ? text.slice(1) : text).split(LINE_BREAK);
    endedInReturn = text.endsWith('\r');
    lines[0] = rest + lines[0];
    rest = lines.pop()!;
    yield await recordsOf(lines);
    if (rest.length <= maxRecordSize) continue;
    throw input.error(
      `the line has more than ${maxRecordSize} characters; if that is right, raise guanaco.formats.maxRecordSize`,
      { line: number + 1 },
    );
  }
  yield await recordsOf([rest]);
}
