import { canonicalCharset } from '../../base/charset';
import type { Context } from '../../engine/plugin/context';
import type { DataFormat } from '../../engine/plugin/contracts';
import { defineFormat } from '../../engine/plugin/definitions';
import { Input } from '../input';
import { textOutput } from '../output';
import { recordReader } from '../records';
import { type CsvOptions, csvOptions, dialectOf } from './options';

async function* withMark(texts: AsyncIterable<string>): AsyncGenerator<string> {
  yield '\ufeff';
  yield* texts;
}

async function createCsv(options: CsvOptions, context: Context, delimiter?: string): Promise<DataFormat> {
  const dialect = dialectOf(options, delimiter);
  const read = await recordReader(options, context);
  const [{ csvRecords }, { csvTexts }] = await Promise.all([import('./read'), import('./write')]);
  return {
    async unmarshal(exchange) {
      const input = new Input(context, exchange, options.charset);
      if (options.captureHeaderRecord) {
        const start = csvRecords(input, options, dialect, (names) =>
          exchange.headers.set('CamelCsvHeaderRecord', names),
        );
        await start.next();
        await start.return(undefined);
      }
      return read(input, () => csvRecords(input, options, dialect));
    },
    marshal(exchange) {
      const charset = canonicalCharset(options.charset ?? exchange.charset ?? 'UTF-8');
      const texts = csvTexts(exchange, options, dialect);
      return textOutput(
        context,
        exchange,
        options.byteOrderMark && charset === 'UTF-8' ? withMark(texts) : texts,
        charset,
      );
    },
  };
}

export const csv = defineFormat({
  name: 'csv',
  doc: 'Rows of text cells, separated by commas, semicolons, tabs or bars.',
  options: csvOptions,
  create: (options, context) => createCsv(options, context),
});

export const tsv = defineFormat({
  name: 'tsv',
  doc: '`csv` with tabs between the cells.',
  options: csvOptions,
  create: (options, context) => createCsv(options, context, '\t'),
});
