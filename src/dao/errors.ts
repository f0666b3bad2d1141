import { DataError, type ErrorDetails } from '../base/errors';

/** One value that cannot be stored. `property` is a path such as `address.city` or `lines[2].price`. */
export interface FieldProblem {
  readonly property: string;
  readonly message: string;
}

/** A record has values that do not fit, lacks required ones, or has some that match no property. Nothing was written. */
export class ValidationError extends DataError {
  override name = 'ValidationError';

  constructor(
    subject: string,
    readonly problems: readonly FieldProblem[],
    details: ErrorDetails = {},
  ) {
    const list = problems.map(({ property, message }) => (property ? `${property}: ${message}` : message));
    super(`${subject}: ${list.join('; ')}`, { javaClass: 'java.lang.IllegalArgumentException', ...details });
  }
}

export interface ConstraintDetails extends ErrorDetails {
  /** Which of the rows of one insert was refused, from 0, where the store can tell. */
  readonly rowIndex?: number;
}

/** The store refused a write: a repeated key, a reference to nothing, or another rule of the database. */
export class ConstraintError extends DataError {
  override name = 'ConstraintError';
  readonly rowIndex: number | undefined;

  constructor(
    readonly constraint: 'unique' | 'reference' | 'other',
    reason: string,
    { rowIndex, ...details }: ConstraintDetails = {},
  ) {
    const javaClass = constraint === 'unique' ? 'DuplicateKeyException' : 'DataIntegrityViolationException';
    super(reason, { javaClass: `org.springframework.dao.${javaClass}`, ...details });
    this.rowIndex = rowIndex;
  }
}

/** Someone else saved the object after it was read. */
export class StaleObjectError extends DataError {
  override name = 'StaleObjectError';

  constructor(reason: string, details: ErrorDetails = {}) {
    super(reason, { javaClass: 'org.springframework.dao.OptimisticLockingFailureException', ...details });
  }
}

/** The object to save, refresh or load is not in the store. */
export class ObjectNotFoundError extends DataError {
  override name = 'ObjectNotFoundError';

  constructor(reason: string, details: ErrorDetails = {}) {
    super(reason, { javaClass: 'org.springframework.dao.DataRetrievalFailureException', ...details });
  }
}
