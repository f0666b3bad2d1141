/** A place in a file. Lines and columns count from 1. */
export interface Position {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

/** `file:line:column`, leaving out what is not known. */
export function formatPosition({ file, line, column }: Position): string {
  if (file === undefined) {
    if (line === undefined) return '';
    return column === undefined ? `line ${line}` : `line ${line}, column ${column}`;
  }
  return [file, line, line === undefined ? undefined : column].filter((part) => part !== undefined).join(':');
}
