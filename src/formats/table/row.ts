export interface Fault {
  readonly reason: string;
  /** The cell, counted from 1. */
  readonly column: number;
}

/** One row of a text file or a sheet. */
export interface Row {
  readonly cells: unknown[];
  /** Where it starts. */
  readonly line: number;
  readonly fault: Fault | undefined;
  /** The row as the input has it, for whoever receives rejects. */
  content(): unknown;
}

export function isBlank(cell: unknown): boolean {
  return cell === '' || cell === null || (typeof cell === 'string' && cell.trim() === '');
}

export function isBlankRow({ cells, fault }: Row): boolean {
  return fault === undefined && cells.every(isBlank);
}

export function filledCells({ cells }: Row): unknown[] {
  return cells.filter((cell) => !isBlank(cell));
}
