/** Rewrites ASCII digits in the script whose zero is given. */
export function inScript(digits: string, zero: number): string {
  return zero === 0x30 ? digits : digits.replace(/\d/g, (digit) => String.fromCodePoint(zero + Number(digit)));
}

/** Puts a separator between groups of digits, counting from the right. */
export function grouped(digits: string, size: number, separator: string, zero: number): string {
  if (!(size >= 1)) return inScript(digits, zero);
  let end = digits.length;
  let text = '';
  for (; end > size; end -= size) text = separator + inScript(digits.slice(end - size, end), zero) + text;
  return inScript(digits.slice(0, end), zero) + text;
}
