import type { StepInfo } from '../plugin/context';

export interface FailureSite {
  readonly routeId: string;
  readonly step: StepInfo;
}

const SITE = Symbol('failure site');
type Marked = Error & { [SITE]?: FailureSite };

/** Notes on an error the innermost step that it came out of. */
export function markFailure(error: Marked, site: FailureSite): void {
  if (!error[SITE] && Object.isExtensible(error)) Object.defineProperty(error, SITE, { value: site });
}

export function failureSite(error: Marked): FailureSite | undefined {
  return error[SITE];
}
