import { option, type Options } from '../../engine/plugin/options';
import { contentTypeOption, maxDecompressedSize } from '../options';
import { tableOptions } from '../table/options';

export const excelOptions = {
  sheet: option.text(
    'The name of the sheet. Default: in reading, the only visible one with a table; in writing, Sheet1.',
  ),
  ...tableOptions,
  trim: option.boolean('Whether spaces around the text of a cell are dropped in reading. Default: under a header.'),
  numberColumns: option.list('The columns whose text, such as an exact decimal, is written as a number.'),
  dateColumns: option.list('The columns whose ISO text, such as `2026-03-04`, is written as a date.'),
  maxDecompressedSize,
  contentTypeHeader: contentTypeOption,
};

export type ExcelOptions = Options<typeof excelOptions>;
