import { ConfigError, DataError, GuanacoError, OutageError, toError } from '../../../base/errors';
import { ConflictError } from '../../../tx/errors';
import { ConstraintError } from '../../errors';
import type { Statement } from './connection';
import type { Diagnosis, Dialect } from './dialects/dialect';

/** The database cannot run the statement, whatever its values: its SQL is wrong, or it names what is not there. */
export class StatementError extends ConfigError {
  override name = 'StatementError';

  constructor(
    reason: string,
    cause: Error,
    readonly isMissingTable: boolean,
  ) {
    super(reason, { cause, javaClass: 'org.springframework.jdbc.BadSqlGrammarException' });
  }
}

const JDBC_CLASSES: Record<Diagnosis['kind'], string> = {
  unique: 'SQLIntegrityConstraintViolationException',
  reference: 'SQLIntegrityConstraintViolationException',
  rule: 'SQLIntegrityConstraintViolationException',
  value: 'SQLDataException',
  conflict: 'SQLTransactionRollbackException',
  outage: 'SQLRecoverableException',
  'missing-table': 'SQLSyntaxErrorException',
  statement: 'SQLSyntaxErrorException',
};

const MOST_SHOWN = 200;

function shortened(text: string): string {
  const line = text.replace(/\s+/g, ' ').trim();
  return line.length > MOST_SHOWN ? `${line.slice(0, MOST_SHOWN)}...` : line;
}

/** The driver's own error, which sequelize wraps. As a cause, it is what `java.sql.SQLException` catches. */
function driverError(thrown: unknown): Error {
  const error: Error & { parent?: Error } = toError(thrown);
  return error.parent ?? error;
}

/** A wrong password or a missing database counts too: no message is at fault, so each waits until it is mended. */
export function connectFailure(thrown: unknown, database: string): Error {
  const cause: Error & { code?: string } = driverError(thrown);
  if (cause instanceof GuanacoError) return cause;
  Object.assign(cause, { javaClass: 'java.sql.SQLException' });
  return new OutageError(`cannot connect to ${database}: ${cause.message || cause.code}`, {
    cause,
    javaClass: 'org.springframework.jdbc.CannotGetJdbcConnectionException',
  });
}

/** Sorts a driver's error by what can be done about it: park the message, wait, or run the transaction again. */
export function statementFailure(
  thrown: unknown,
  { text, blame }: Statement,
  { dialect, database, set }: { dialect: Dialect; database: string; set: number },
): Error {
  const cause = driverError(thrown);
  if (cause instanceof GuanacoError) return cause;
  const diagnosis = dialect.diagnose(cause);
  const { kind, detail } = diagnosis;
  Object.assign(cause, { javaClass: `java.sql.${JDBC_CLASSES[kind]}` });
  const said = detail ? `${cause.message} (${shortened(detail).replace(/\.$/, '')})` : cause.message;
  switch (kind) {
    case 'outage':
      return new OutageError(`${database} is not available: ${said}`, {
        cause,
        javaClass: 'org.springframework.dao.DataAccessResourceFailureException',
      });
    case 'conflict':
      return new ConflictError(`${database} let another transaction go first: ${said}`, {
        cause,
        javaClass: 'org.springframework.dao.ConcurrencyFailureException',
      });
    case 'statement':
    case 'missing-table':
      return new StatementError(
        `${database} cannot run "${shortened(text)}": ${said}`,
        cause,
        kind === 'missing-table',
      );
    default: {
      const { subject = `"${shortened(text)}"`, rowIndex } = blame?.(diagnosis, set) ?? {};
      const constraint = kind === 'unique' || kind === 'reference' ? kind : 'other';
      return new ConstraintError(constraint, `${subject} was refused by the database: ${said}`, { cause, rowIndex });
    }
  }
}

export function checkValueCount({ values }: Statement, { mostValues }: Dialect): void {
  if (values === undefined || values.length <= mostValues) return;
  throw new DataError(
    `the statement has ${values.length} values, and the database takes ${mostValues}; use shorter lists`,
  );
}

export const isDuplicate = (error: unknown): boolean =>
  error instanceof ConstraintError && error.constraint === 'unique';
