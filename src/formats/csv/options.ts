import { checkCharset } from '../../base/charset';
import { ConfigError } from '../../base/errors';
import { unescapeControls } from '../../base/escapes';
import { option, type Options } from '../../engine/plugin/options';
import { charsetOption } from '../options';
import { hasHeaderRow, tableOptions, usesMaps } from '../table/options';

const FORMATS = ['DEFAULT', 'EXCEL', 'RFC4180', 'TDF'] as const;

export const csvOptions = {
  delimiter: option.text(
    'What separates cells; `\\t` is a tab. Default: in reading, the comma, semicolon, tab or bar that the file shows; in writing, a comma.',
  ),
  charset: charsetOption,
  ...tableOptions,
  allowShortRows: option
    .boolean('Whether a row may have fewer cells than the header. The rest is null.')
    .default(false),
  captureHeaderRecord: option
    .boolean('Whether the names of the columns are put in the header CamelCsvHeaderRecord.')
    .default(false),
  quote: option.text('The character around cells that hold a separator or a line break.').default('"'),
  quoteDisabled: option.boolean('Whether quotes are characters like any other.').default(false),
  quoteMode: option
    .choice(['MINIMAL', 'ALL', 'ALL_NON_NULL', 'NON_NUMERIC', 'NONE'], 'Which cells are written in quotes.')
    .default('MINIMAL'),
  escape: option.text('The character before a quote inside quotes. Default: the quote itself.'),
  commentMarker: option.text('Lines that start with this are passed over.'),
  nullString: option.text('The text that stands for null.'),
  ignoreSurroundingSpaces: option.boolean(
    'Whether spaces around a cell, outside its quotes, are dropped. Default: under a header, or if a space follows each separator.',
  ),
  trim: option.boolean('Whether spaces around a cell are dropped even inside its quotes.').default(false),
  recordSeparator: option.text('What ends a written row: `\\r\\n`, `\\n` or `\\r`. All are read.').default('\\r\\n'),
  recordSeparatorDisabled: option.boolean('Whether nothing is written after the last row.').default(false),
  trailingDelimiter: option.boolean('Whether each row ends with a separator.').default(false),
  byteOrderMark: option.boolean('Whether UTF-8 is written with the mark by which Excel knows it.').default(false),
  escapeFormulas: option
    .boolean("Whether text that a spreadsheet would run as a formula is written with `'` before it.")
    .default(true),
  format: option.choice(FORMATS, '`TDF` separates by tabs. The others are the default.'),
  formatName: option.choice(FORMATS, 'The same as `format`.'),
  formatRef: option.refused('set delimiter, quote and the other options here'),
  recordConverterRef: option.refused('convert the rows in a bean after unmarshal'),
  marshallerFactoryRef: option.refused('prepare the rows in a bean before marshal'),
  ignoreHeaderCase: option.refused(
    'dao: and sql: find columns in any letter case; elsewhere use the exact name',
    false,
  ),
  headerDisabled: option.refused('leave out header and useMaps', false),
  escapeDisabled: option.ignored('There is no escape character unless one is set.'),
  commentMarkerDisabled: option.ignored('There are no comments unless a marker is set.'),
  nullStringDisabled: option.ignored('No text stands for null unless it is set.'),
};

export type CsvOptions = Options<typeof csvOptions>;

/** The marks of a file, checked. */
export interface Dialect {
  readonly delimiter: string | undefined;
  readonly quote: string | undefined;
  readonly escape: string | undefined;
  readonly comment: string | undefined;
  readonly lineEnd: string;
}

export function dialectOf(options: CsvOptions, usualDelimiter: string | undefined): Dialect {
  const byFormat = (options.format ?? options.formatName) === 'TDF' ? '\t' : usualDelimiter;
  const delimiter = options.delimiter === undefined ? byFormat : unescapeControls(options.delimiter);
  const quote = options.quoteDisabled ? undefined : options.quote;
  const lineEnd = unescapeControls(options.recordSeparator);
  checkCharset(options.charset);
  if (delimiter === '' || /[\r\n]/.test(delimiter ?? '') || delimiter?.includes(options.quote))
    throw new ConfigError('delimiter cannot be empty, a line break or the quote; write a tab as \\t');
  for (const name of ['quote', 'escape', 'commentMarker'] as const)
    if (options[name] !== undefined && options[name].length !== 1) throw new ConfigError(`${name} is one character`);
  if (!/^(?:\r\n|\n|\r)$/.test(lineEnd)) throw new ConfigError('recordSeparator is \\r\\n, \\n or \\r');
  if (new Set(options.header).size < options.header.length) throw new ConfigError('header has a name twice');
  if (options.captureHeaderRecord && !hasHeaderRow(options) && !usesMaps(options))
    throw new ConfigError('captureHeaderRecord needs useMaps or skipHeaderRecord');
  const escape = options.escape ?? quote;
  return {
    delimiter,
    quote,
    escape,
    comment: options.commentMarker,
    lineEnd: options.recordSeparatorDisabled ? '' : lineEnd,
  };
}
