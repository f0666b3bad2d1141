import { formatPosition, type Position } from '../../base/position';
import type { StepInfo } from '../plugin/context';

export interface FailureSite {
  readonly routeId: string;
  readonly step: StepInfo;
}

const SITE = Symbol('failure site');
const RECORD = Symbol('failed record');
type Marked = Error & { [SITE]?: FailureSite; [RECORD]?: Position };

/** Notes on an error the innermost step that it came out of. */
export function markFailure(error: Marked, site: FailureSite): void {
  if (!error[SITE] && Object.isExtensible(error)) Object.defineProperty(error, SITE, { value: site });
}

export function failureSite(error: Marked): FailureSite | undefined {
  return error[SITE];
}

/** Notes on an error where the part that failed stood. A place in a file is kept; one in another part is replaced. */
export function markRecord(error: Marked, at: Position): void {
  if (error[RECORD]?.file !== undefined || !Object.isExtensible(error)) return;
  Object.defineProperty(error, RECORD, { value: at, configurable: true });
}

/** An error's message, with the place of the record that failed if it does not name that already. */
export function messageWithRecord(error: Marked): string {
  const place = formatPosition(error[RECORD] ?? {});
  return error.message.includes(place) ? error.message : `${error.message} (in the record at ${place})`;
}
