import { master } from '../../components/master';
import { deadLetterSettings } from '../../engine/dead-letters/settings';
import { transactionSettings } from '../../engine/transactions/settings';
import { transactionBeans } from '../../steps/transactions/beans';
import { rollback } from '../../steps/transactions/rollback';
import { policy, transacted } from '../../steps/transactions/transacted';

export const txList = [
  transacted,
  policy,
  rollback,
  master,
  ...transactionBeans,
  transactionSettings,
  deadLetterSettings,
] as const;
