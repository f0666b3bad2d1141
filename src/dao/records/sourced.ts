import type { Position } from '../../base/position';

/** A record from outside, with what is known of where it came from. */
export class Sourced {
  constructor(
    readonly record: unknown,
    readonly at: Position | undefined,
    /** Whether its format has no other way to say "nothing" than empty text, as with CSV and XML. */
    readonly emptyIsNull: boolean,
  ) {}
}
