import { defineSettings } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';

export const formatSettings = defineSettings({
  name: 'formats',
  doc: 'Limits of `unmarshal`. What is read whole is also subject to `guanaco.body.maxSize`.',
  options: {
    maxRecords: option
      .integer(
        'The most records that are read into a list; one of more than 50 cells counts as several. With `lazyLoad` there is no limit.',
        { min: 1 },
      )
      .default(1_000_000),
    maxRecordSize: option.size('The largest row of a table, or line of JSON Lines.').default('16MB'),
    maxYamlSize: option.size('The largest YAML body.').default('4MB'),
    maxEntries: option.integer('The most entries in a zip archive or workbook.', { min: 1 }).default(100_000),
  },
});
