/** The source of a regular expression that matches exactly this text. It is not for use inside `[...]`. */
export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}
