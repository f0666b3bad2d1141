import { defineSettings } from '../plugin/definitions';
import { option } from '../plugin/options';

export const transactionSettings = defineSettings({
  name: 'transactions',
  doc: 'Transactions in routes.',
  options: {
    timeout: option
      .duration('How long a transaction may last unless its policy says otherwise. 0 means no limit.')
      .default(0),
    conflictRetries: option
      .integer('How often an input is run again at once after a deadlock or serialisation failure.', { min: 0 })
      .default(8),
    maxDeaths: option
      .integer('An input is parked once the process has died this often while it ran nothing else.', { min: 1 })
      .default(4),
  },
});
