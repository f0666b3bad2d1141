import { ConfigError, DataError, isOutage } from '../../base/errors';
import { defineStep } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { transactions } from '../../engine/transactions/service';
import { QuietRollback } from '../../engine/transactions/scopes';

export const rollback = defineStep({
  name: 'rollback',
  doc: 'Rolls the transaction back, and fails the message unless it only marks the transaction.',
  shorthand: 'message',
  options: {
    message: option.text('The message of the error.'),
    markRollbackOnly: option.boolean(
      'Ends the message without an error: its work is undone and its input counts as done.',
    ),
    markRollbackOnlyLast: option.boolean('Undoes only the innermost transaction; the message goes on after it.'),
  },
  create({ message = 'Intended rollback', markRollbackOnly, markRollbackOnlyLast = false }, context) {
    if (markRollbackOnly && markRollbackOnlyLast) {
      throw new ConfigError('set only one of markRollbackOnly and markRollbackOnlyLast');
    }
    for (let { parent } = context.step; parent; parent = parent.parent) parent.traits.add('rolls-back');
    const manager = context.service(transactions);
    return (exchange) => {
      const quiet = markRollbackOnly || markRollbackOnlyLast;
      const cause = quiet
        ? new QuietRollback(markRollbackOnlyLast)
        : new DataError(message, { javaClass: 'org.apache.camel.RollbackExchangeException' });
      // An error handler's steps run with the failed transaction set aside.
      const transaction = exchange.transaction ?? (exchange.handlingFailure ? manager.suspended : undefined);
      transaction?.setRollbackOnly(cause);
      if (!quiet) throw cause;
      // The route has decided what becomes of a failed message, but one that met an outage must still wait.
      if (!isOutage(transaction?.doom)) transaction?.blame(cause);
      exchange.stopped = true;
    };
  },
});
