import { ConfigError } from '../../base/errors';
import { spool } from '../../engine/message/spool';
import { defineFormat } from '../../engine/plugin/definitions';
import { Input } from '../input';
import { setContentType } from '../options';
import { recordReader } from '../records';
import { excelOptions } from './options';

const SHEET_NAME = /^(?!')[^\\/?*:[\]\p{Cc}]{1,31}(?<!')$/u;

export const excel = defineFormat({
  name: 'excel',
  aliases: ['xlsx'],
  doc: 'One sheet of an Excel workbook (.xlsx). Dates are read as ISO text, and formulas as their saved results.',
  options: excelOptions,
  async create(options, context) {
    if (options.sheet !== undefined && !SHEET_NAME.test(options.sheet))
      throw new ConfigError('the name of a sheet has 1 to 31 characters, and none of \\ / ? * : [ ]');
    const read = await recordReader(options, context);
    const [{ readExcel }, { workbookBytes }] = await Promise.all([import('./read'), import('./write')]);
    return {
      unmarshal: (exchange) => readExcel(new Input(context, exchange), options, read),
      async marshal(exchange) {
        const output = await spool(context, exchange, workbookBytes(exchange, options));
        setContentType(exchange, options, 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet');
        return output;
      },
    };
  },
});
