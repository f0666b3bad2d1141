/**
 * A number that keeps the way it is written: Java's `3.0`, or a decimal such as `19.90` with all its digits.
 * It counts like any number, and `String(value)` is exact.
 */
export class PrintedNumber extends Number {
  readonly #text: string;

  constructor(text: string) {
    super(Number(text));
    this.#text = text;
  }

  override toString(): string {
    return this.#text;
  }
}

/** A number that prints as a Java `Double` does. It stays a plain number where JavaScript prints it alike. */
export function javaDouble(value: number): number | PrintedNumber {
  if (!Number.isFinite(value)) return value;
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-3 && size < 1e7))
    return Number.isInteger(value) ? new PrintedNumber(`${value}.0`) : value;
  const [digits, exponent] = value.toExponential().split('e');
  return new PrintedNumber(`${digits.includes('.') ? digits : `${digits}.0`}E${Number(exponent)}`);
}
