import { asText } from '../../../engine/message/convert';
import { isNull } from '../closures';
import type { Call } from '../navigation/method';

/** A function that is written `name(a, b)`. */
export interface Signature {
  /** Its arguments, for errors and for counting: `from, to, input?`. A last `...` takes any number. */
  readonly usage: string;
  /** Runs at load, to refuse what could never work. An argument that only a message gives is `undefined`. */
  check?(call: Call): unknown;
  apply(call: Call): unknown;
}

export type Signatures = Readonly<Record<string, Signature>>;

/** The argument at this place, or the body if the call ends before it. */
export function inputOf(call: Call, index: number): unknown {
  return call.has(index) ? call.value(index) : call.exchange.body;
}

/** A function of text, which gives null for null. */
export function ofText(usage: string, index: number, apply: (text: string, call: Call) => unknown): Signature {
  return {
    usage,
    apply(call) {
      const input = inputOf(call, index);
      return isNull(input) ? null : apply(asText(input, call.exchange), call);
    },
  };
}
