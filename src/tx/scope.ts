import { TransactionError } from './errors';

export const SCOPES = [
  'REQUIRED',
  'REQUIRES_NEW',
  'MANDATORY',
  'SUPPORTS',
  'NOT_SUPPORTED',
  'NEVER',
  'NESTED',
] as const;

/** How a piece of work relates to its caller's transaction: JTA's six types, and NESTED by savepoint. */
export type Scope = (typeof SCOPES)[number];

export type Entry = 'start' | 'join' | 'nest' | 'without';

/** What entering a scope takes. Throws where the scope forbids the caller's state. */
export function entryFor(scope: Scope, callerHasOne: boolean): Entry {
  switch (scope) {
    case 'REQUIRED':
      return callerHasOne ? 'join' : 'start';
    case 'REQUIRES_NEW':
      return 'start';
    case 'NESTED':
      return callerHasOne ? 'nest' : 'start';
    case 'SUPPORTS':
      return callerHasOne ? 'join' : 'without';
    case 'NOT_SUPPORTED':
      return 'without';
    case 'MANDATORY':
      if (callerHasOne) return 'join';
      throw new TransactionError('scope MANDATORY needs a transaction, but the caller has none');
    case 'NEVER':
      if (!callerHasOne) return 'without';
      throw new TransactionError('scope NEVER forbids a transaction, but the caller has one');
    default:
      throw new TransactionError(`unknown scope ${String(scope)}; expected one of: ${SCOPES.join(', ')}`);
  }
}
