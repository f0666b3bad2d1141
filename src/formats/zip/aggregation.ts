import { listStrategy } from '../../beans/aggregation/stock-strategies';
import type { AggregationStrategy } from '../../beans/aggregation/strategy';
import type { Exchange } from '../../engine/message/exchange';
import { spool } from '../../engine/message/spool';
import { defineBean } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { unwritable } from '../plain-data';
import { entryName } from './zip-file';

type Member = [name: string, bytes: Buffer];

export const zipAggregation = defineBean({
  name: 'ZipAggregationStrategy',
  doc: 'Packs the bodies into a zip archive. They are held in memory until the group is complete.',
  constructorArguments: ['preserveFolderStructure', 'useFilenameHeader'],
  options: {
    preserveFolderStructure: option.boolean('Whether entries keep the folders in their names.').default(false),
    useFilenameHeader: option
      .boolean('Whether a body that is not a file is named by CamelFileName too, rather than by its exchange id.')
      .default(false),
  },
  create({ preserveFolderStructure, useFilenameHeader }, context): AggregationStrategy {
    const memberOf = (exchange: Exchange): Member => {
      const bytes = exchange.bytes();
      const isFile =
        exchange.reader.isEncoded(exchange.body) && exchange.headers.get('CamelFileLength') === bytes.length;
      const isNamed = useFilenameHeader || isFile;
      return [isNamed ? entryName(exchange, preserveFolderStructure) : exchange.id, bytes];
    };
    const list = listStrategy(memberOf);
    return {
      aggregate: (old, next) => list.aggregate(old, next),
      async onCompletion(exchange) {
        await list.onCompletion!(exchange);
        if (!Array.isArray(exchange.body)) return;
        const files = new Map<string, Buffer[]>();
        for (const [name, bytes] of exchange.body as Member[]) {
          if (files.has(name))
            throw unwritable(`two entries would be called ${name}; set CamelFileName for each message`);
          files.set(name, [bytes]);
        }
        exchange.body = await spool(context, exchange, (await import('./pack')).pack(files));
      },
    };
  },
});
