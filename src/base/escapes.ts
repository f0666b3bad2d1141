/** The source of a regular expression that matches exactly this text. It is not for use inside `[...]`. */
export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}

const CONTROLS: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };

/** Reads the `\n`, `\r` and `\t` in an option, which an XML attribute cannot hold as they are. */
export function unescapeControls(text: string): string {
  return text.replace(/\\([nrt])/g, (_, letter: string) => CONTROLS[letter]);
}
