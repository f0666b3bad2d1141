import { ConfigError, GuanacoError, toError } from '../base/errors';
import { formatPosition, type Position } from '../base/position';
import { maskSecrets } from '../base/secrets';

/** Something found while loading. Only an `error` keeps the project from running. */
export interface Problem extends Position {
  readonly severity: 'error' | 'warning' | 'notice';
  readonly message: string;
  /** The line of the file at this position, with passwords hidden. */
  readonly sourceLine?: string;
}

/** A project cannot run. `problems` holds all that is wrong with it, not just the first. */
export class LoadError extends ConfigError {
  override name = 'LoadError';

  constructor(readonly problems: readonly Problem[]) {
    super(
      problems
        .filter((problem) => problem.severity === 'error')
        .map(formatProblem)
        .join('\n\n'),
    );
  }
}

/** Another file would have to supply this: a bean, a class, a property, a resource. A warning under `--standalone`. */
export class MissingError extends ConfigError {
  override name = 'MissingError';
}

/** Unwinds the loading of a part whose problems are already on record. */
export class AlreadyReported extends Error {}

const LINES_SEARCHED = 25;

/** Collects problems, so that one run reports them all. */
export class Problems {
  readonly #found = new Map<string, Problem>();
  readonly #sources = new Map<string, string[]>();

  constructor(private readonly standalone = false) {}

  /** Makes a file's text known, so that problems in it can show their line. */
  addSource(file: string, text: string): void {
    this.#sources.set(file, text.split(/\r\n?|\n/));
  }

  get all(): Problem[] {
    return [...this.#found.values()].sort(
      (a, b) => (a.file ?? '').localeCompare(b.file ?? '') || (a.line ?? 0) - (b.line ?? 0),
    );
  }

  get hasErrors(): boolean {
    return this.all.some((problem) => problem.severity === 'error');
  }

  add(severity: Problem['severity'], message: string, at: Position): void {
    const line = this.#sources.get(at.file ?? '')?.[(at.line ?? 0) - 1];
    const problem = { severity, message: maskSecrets(message), ...at, sourceLine: line && maskSecrets(line) };
    this.#found.set(`${formatPosition(at)} ${message}`, problem);
  }

  /** Records a thrown error: at its own position if it has one, else at `at`. */
  addError(thrown: unknown, at: Position): void {
    if (thrown instanceof AlreadyReported) return;
    if (thrown instanceof AggregateError && thrown.errors.length > 0) {
      for (const error of thrown.errors) this.addError(error, at);
      return;
    }
    const error = toError(thrown);
    const severity = this.standalone && error instanceof MissingError ? 'warning' : 'error';
    if (error instanceof GuanacoError && error.at?.file !== undefined) this.add(severity, error.reason, error.at);
    else this.add(severity, error.message, at);
  }

  /** The first line, in any file, that begins with `key`. */
  find(key: string): Position {
    for (const [file, lines] of this.#sources) {
      const index = lines.findIndex((line) => line.trimStart().startsWith(key));
      if (index >= 0) return { file, line: index + 1, column: lines[index].indexOf(key) + 1 };
    }
    return {};
  }

  /** The position of `word` at or soon after `at`, such as one option within a URI; else `at` itself. */
  locate(word: string, at: Position): Position {
    const lines = this.#sources.get(at.file ?? '');
    if (!lines || at.line === undefined) return at;
    for (let line = at.line; line < at.line + LINES_SEARCHED && line <= lines.length; line++) {
      const text = lines[line - 1];
      let index = text.indexOf(word, line === at.line ? (at.column ?? 1) - 1 : 0);
      while (index >= 0 && !standsAlone(text, index, word.length)) index = text.indexOf(word, index + 1);
      if (index >= 0) return { file: at.file, line, column: index + 1 };
    }
    return at;
  }
}

function standsAlone(text: string, index: number, length: number): boolean {
  return !/\w/.test(text[index - 1] ?? '') && !/\w/.test(text[index + length] ?? '');
}

/** `file:line:column: severity: message`, then the source line with a mark under the place. */
export function formatProblem(problem: Problem): string {
  const heading = [formatPosition(problem), problem.severity, problem.message].filter(Boolean).join(': ');
  if (!problem.sourceLine) return heading;
  const column = (problem.column ?? 1) - 1;
  const from = Math.max(column - 80, Math.min(column, problem.sourceLine.search(/\S/)), 0);
  const shown = problem.sourceLine.slice(from, from + 160).replaceAll('\t', ' ');
  return `${heading}\n    ${shown}\n    ${' '.repeat(column - from)}^`;
}
