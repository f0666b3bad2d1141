import type { Position } from '../base/position';

const LF = 0x0a;

/** The place that is reached from `start` by reading `text` from `from` up to `to`. */
export function advance(start: Position, text: string, from: number, to: number): Position {
  const passed = text.slice(from, to);
  let line = start.line ?? 1;
  let lastBreak = -1;
  for (let at = passed.indexOf('\n'); at >= 0; at = passed.indexOf('\n', at + 1)) {
    line++;
    lastBreak = at;
  }
  for (let at = passed.indexOf('\r'); at >= 0; at = passed.indexOf('\r', at + 1)) {
    if (text.charCodeAt(from + at + 1) === LF) continue;
    line++;
    lastBreak = Math.max(lastBreak, at);
  }
  const column = lastBreak < 0 ? (start.column ?? 1) + passed.length : passed.length - lastBreak;
  return { file: start.file, line, column };
}

export function normalizeLineEnds(text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}
