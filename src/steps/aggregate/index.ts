import { ConfigError } from '../../base/errors';
import { listStrategy } from '../../beans/aggregation/stock-strategies';
import { defineStep } from '../../engine/plugin/definitions';
import { strategyOf } from '../strategy';
import { Aggregator } from './aggregator';
import { aggregateOptions } from './options';

export const aggregate = defineStep({
  name: 'aggregate',
  doc: 'Merges messages with the same key, and runs its steps on each group that is complete. The sender goes on with its own message.',
  coversRest: true,
  options: aggregateOptions,
  create(options, context) {
    const strategy = strategyOf(options) ?? (options.groupExchanges ? listStrategy((exchange) => exchange) : undefined);
    if (!strategy)
      throw new ConfigError('aggregate needs an aggregationStrategy, such as a GroupedBodyAggregationStrategy bean');
    const aggregator = new Aggregator(options, strategy, context);
    return (exchange) => aggregator.process(exchange);
  },
});
