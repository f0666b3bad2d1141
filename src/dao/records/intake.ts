import type { Position } from '../../base/position';
import { type FieldProblem, ValidationError } from '../errors';
import { looseName } from '../entity/names';
import { Reading, type TextRules } from '../values/reading';

export interface IntakeRules extends TextRules {
  /** Names that match no property and are to be left out; `*` stands for all. Any other is an error. */
  readonly ignore?: readonly string[];
}

const MOST_PROBLEMS = 20;

/** The reading of records from one source. It gathers the problems of a record, so that all are reported at once. */
export class Intake extends Reading {
  /** Set for sources that have no other way to say "nothing" than an empty cell or element. */
  emptyIsNull = false;
  /** The path to the value in hand, such as `address.`. */
  prefix = '';
  /** Whether the source has the option `ignore`, so that errors may point to it. */
  readonly canIgnore: boolean;
  private problems: FieldProblem[] = [];
  private readonly ignored: ReadonlySet<string>;

  constructor(rules: IntakeRules = {}) {
    super(rules);
    this.canIgnore = rules.ignore !== undefined;
    this.ignored = new Set(rules.ignore?.map(looseName));
  }

  get failed(): boolean {
    return this.problems.length > 0;
  }

  ignores(name: string): boolean {
    return this.ignored.size > 0 && (this.ignored.has('*') || this.ignored.has(looseName(name)));
  }

  report(name: string, message: string): void {
    if (this.problems.length < MOST_PROBLEMS)
      this.problems.push({ property: (this.prefix + name).replace(/\.$/, ''), message });
  }

  /** Whether this property has been reported, so that it need not be called missing as well. */
  hasReported(name: string): boolean {
    const path = this.prefix + name;
    return this.problems.some(
      ({ property }) => property.startsWith(path) && /^(?:$|[.[])/.test(property.slice(path.length)),
    );
  }

  /** Gives the problems so far as an error, and is ready for the next record. */
  takeError(subject: string, at?: Position): ValidationError {
    const { problems } = this;
    [this.problems, this.prefix] = [[], ''];
    return new ValidationError(subject, problems, { at });
  }
}
