import { option, type Options } from '../../engine/plugin/options';
import { recordOptions } from '../options';

export const tableOptions = {
  useMaps: option
    .boolean('Whether rows are read as objects, by the header, rather than as lists; and written under a header.')
    .default(false),
  useOrderedMaps: option.boolean('The same as `useMaps`.').default(false),
  header: option.list("The names of the columns. In reading, they stand in for the file's; in writing, they choose."),
  skipHeaderRecord: option
    .boolean('In reading, whether the file has a header to pass over. In writing, whether to leave the header out.')
    .default(false),
  headerLine: option.integer(
    'The line on which the table starts. Default: the first, or the header under an evident title.',
    { min: 1 },
  ),
  footerRows: option.integer(
    'How many rows at the end are not data. Default: none, but a last row of totals under a header is an error.',
    { min: 0 },
  ),
  allowMissingColumnNames: option
    .boolean('Whether a column with values may have no name. It is then called `column1`, `column2`, ... by its place.')
    .default(false),
  ignoreEmptyLines: option.boolean('Whether rows with nothing in them are passed over.').default(true),
  ...recordOptions,
};

export type TableOptions = Options<typeof tableOptions>;

export function usesMaps({ useMaps, useOrderedMaps }: TableOptions): boolean {
  return useMaps || useOrderedMaps;
}

/** Whether the input is taken to have a row of column names. */
export function hasHeaderRow(options: TableOptions): boolean {
  return options.skipHeaderRecord || (usesMaps(options) && options.header.length === 0);
}
