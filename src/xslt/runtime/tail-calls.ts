import { DataError } from '../../base/errors';

/** How many tail calls may pile up on the stack before it is unwound. */
export const MOST_STACKED = 32;

/** A call that a template leaves to its caller. */
export type TailCall = () => TailCall | undefined;

export function tailCall(callee: (...args: unknown[]) => TailCall | undefined, args: unknown[]): TailCall {
  return () => callee(...args);
}

/** Makes the tail calls that a template left behind. */
export function settle(run: { readonly maxRecursion: number }, left: TailCall | undefined): void {
  if (left !== undefined) resume(left, run.maxRecursion);
}

function resume(first: TailCall, limit: number): void {
  let levels = 0;
  for (let call: TailCall | undefined = first; call !== undefined; call = call()) {
    if ((levels += MOST_STACKED + 1) > limit) {
      throw new DataError(
        `templates call each other more than ${limit} levels deep; end the recursion, or raise maxRecursion`,
      );
    }
  }
}

export function noCurrentRule(): never {
  throw new DataError(
    'xsl:apply-imports needs a current template rule, and there is none in xsl:for-each or a global variable',
  );
}
