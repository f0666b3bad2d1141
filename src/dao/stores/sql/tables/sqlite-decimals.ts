// SQLite keeps a decimal as text. These expressions compare and sort that text by its value, exactly.

/** Always with a point and never with a trailing zero, so that 12.5 written by hand equals 12.50. */
export const trimmedColumn = (column: string): string =>
  `rtrim(CASE WHEN instr(${column}, '.') THEN ${column} ELSE ${column} || '.' END, '0')`;

export const trimmedValue = (decimal: string): string =>
  (decimal.includes('.') ? decimal : `${decimal}.`).replace(/0+$/, '');

const isNegative = (column: string): string => `${column} GLOB '-*'`;

/** The number of whole digits and then the digits, which as text sorts like the absolute value. */
const columnMagnitude = (column: string): string =>
  `printf('%06d', instr(ltrim(${column}, '-') || '.', '.')) || ltrim(${trimmedColumn(column)}, '-')`;

function valueMagnitude(decimal: string): string {
  const digits = trimmedValue(decimal).replace('-', '');
  return String(digits.indexOf('.') + 1).padStart(6, '0') + digits;
}

const MIRRORED: Record<string, string> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

/** `operator` is one of `<`, `<=`, `>` and `>=`. */
export function compareDecimal(column: string, operator: string, decimal: string): [sql: string, value: string] {
  const negative = decimal.startsWith('-');
  const sameSign = negative ? isNegative(column) : `NOT ${isNegative(column)}`;
  const byMagnitude = `${columnMagnitude(column)} ${negative ? MIRRORED[operator] : operator} ?`;
  const otherSignMatches = negative === operator.startsWith('>');
  const sql = otherSignMatches ? `(NOT (${sameSign}) OR ${byMagnitude})` : `(${sameSign} AND ${byMagnitude})`;
  return [sql, valueMagnitude(decimal)];
}

export function sortDecimals(column: string, descending: boolean): string[] {
  const [forward, backward] = descending ? ['DESC', 'ASC'] : ['ASC', 'DESC'];
  const magnitude = columnMagnitude(column);
  return [`CASE WHEN ${isNegative(column)} THEN '' ELSE ${magnitude} END ${forward}`, `${magnitude} ${backward}`];
}
