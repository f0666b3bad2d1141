import type { Scope } from '../../tx/scope';
import type { EngineContext, StepInfo } from '../plugin/context';

/** How some steps relate to transactions: what Spring's policy and template beans make. */
export class TransactionPolicy {
  constructor(
    readonly scope: Scope = 'REQUIRED',
    /** Milliseconds. */
    readonly timeout?: number,
    readonly readOnly?: boolean,
  ) {}

  /** Whether its steps run in a transaction even if the caller has none. */
  get starts(): boolean {
    return this.scope === 'REQUIRED' || this.scope === 'REQUIRES_NEW' || this.scope === 'NESTED';
  }

  /** Whether its steps stay out of the caller's transaction. */
  get leaves(): boolean {
    return this.scope === 'REQUIRES_NEW' || this.scope === 'NOT_SUPPORTED' || this.scope === 'NEVER';
  }
}

/** The policies of the `transacted` and `policy` steps. */
export const stepPolicies: (engine: EngineContext) => Map<StepInfo, TransactionPolicy> = () => new Map();
