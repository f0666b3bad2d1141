/**
 * A stretch of a transaction: the whole of it, or what follows a savepoint. Objects note the epoch in which they were
 * written and look at it later, so a transaction need not hold on to them to undo their state.
 */
export class Epoch {
  outcome: 'committed' | 'undone' | undefined;

  constructor(readonly parent?: Epoch) {}

  get isUndone(): boolean {
    return this.outcome === 'undone' || (this.parent?.isUndone ?? false);
  }

  get isFinal(): boolean {
    return this.parent ? this.parent.isFinal : this.outcome === 'committed';
  }
}
