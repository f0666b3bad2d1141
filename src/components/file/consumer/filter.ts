import type { Awaitable } from '../../../base/awaitable';
import { javaRegex } from '../../../base/java-regex';
import type { Exchange } from '../../../engine/message/exchange';
import { truth } from '../../../engine/message/truth';
import type { EngineContext } from '../../../engine/plugin/context';
import { HIDDEN_PREFIX } from '../../../tx/files/moves';
import type { Folder } from '../folder';
import { setFileHeaders } from '../headers';
import { fixedText } from '../names';
import type { Facts } from '../storage';
import type { ConsumerOptions, FileDescription } from './options';

export const ARCHIVE_FOLDER = '.camel';
export const ERROR_FOLDER = '.error';
export const MARKER_SUFFIX = '.camelLock';

/** Gives the reason why a name is left out, if it is. */
type Rule = (bare: string, name: string) => string | false;

function antPattern(pattern: string, caseSensitive: boolean): RegExp {
  const tokens: Record<string, string> = {
    '**/': '(?:.*/)?',
    '/**': '(?:/.*)?',
    '**': '.*',
    '*': '[^/]*',
    '?': '[^/]',
  };
  const source = pattern.replace(
    /\*\*\/|\/\*\*$|\*\*|[*?]|[\\^$.+()[\]{}|]/g,
    (token) => tokens[token] ?? `\\${token}`,
  );
  return new RegExp(`^${source}$`, caseSensitive ? 'su' : 'siu');
}

function nameRules(options: ConsumerOptions, separator: string): Rule[] {
  const { include, exclude, includeExt, excludeExt, antInclude, antExclude } = options;
  const regex = (pattern: string): RegExp => javaRegex(pattern, { whole: true, ignoreCase: true });
  const extensions = (list: readonly string[]): ((bare: string) => boolean) => {
    const endings = list.map((extension) => `.${extension.replace(/^\./, '').toLowerCase()}`);
    return (bare) => endings.some((ending) => bare.toLowerCase().endsWith(ending));
  };
  const ant = (list: readonly string[]): ((bare: string, name: string) => boolean) => {
    const patterns = list.map((pattern) => antPattern(pattern, options.antFilterCaseSensitive));
    return (_, name) => patterns.some((pattern) => pattern.test(name.replaceAll(separator, '/')));
  };
  const rules: Rule[] = [];
  const add = (option: string, value: unknown, matches: (bare: string, name: string) => boolean): void => {
    const [reason, wanted] = [`excluded by ${option}=${String(value)}`, /include/i.test(option)];
    rules.push((bare, name) => matches(bare, name) !== wanted && reason);
  };
  const [including, excluding] = [include, exclude].map((pattern) => (pattern ? regex(pattern) : undefined));
  if (excluding) add('exclude', exclude, (bare) => excluding.test(bare));
  if (excludeExt.length > 0) add('excludeExt', excludeExt, extensions(excludeExt));
  if (antExclude.length > 0) add('antExclude', antExclude, ant(antExclude));
  if (including) add('include', include, (bare) => including.test(bare));
  if (includeExt.length > 0) add('includeExt', includeExt, extensions(includeExt));
  if (antInclude.length > 0) add('antInclude', antInclude, ant(antInclude));
  return rules;
}

/** A message with nothing but a file's headers, for the expressions of options. */
export function describedFile(engine: EngineContext, folder: Folder, name: string, facts: Facts): Exchange {
  const exchange = engine.createExchange();
  setFileHeaders(exchange, folder, folder.storage.path.resolve(folder.root, name), facts);
  return exchange;
}

export function fileDescription(folder: Folder, name: string, facts: Facts): FileDescription {
  const { path } = folder.storage;
  return {
    fileName: name,
    fileNameOnly: path.basename(name),
    absoluteFilePath: path.resolve(folder.root, name),
    fileLength: facts.size,
    lastModified: Math.floor(facts.modified),
    directory: facts.kind === 'folder',
  };
}

/** Says which files and subfolders a consumer leaves out, and why. Names are paths from the endpoint's folder. */
export class Filter {
  readonly #rules: Rule[];
  /** The folders that files are moved to: reading them would take each file again. */
  readonly #ownFolders: string[];

  constructor(
    private readonly folder: Folder,
    private readonly options: ConsumerOptions,
    private readonly engine: EngineContext,
  ) {
    this.#rules = nameRules(options, folder.storage.path.sep);
    const moves = [options.move, options.moveFailed, options.preMove].map(
      (move) => fixedText(move) ?? move?.text?.replace(/^\$\{file:parent\}\//, '').replace(/[^/]*\$.*/s, ''),
    );
    this.#ownFolders = [ARCHIVE_FOLDER, ERROR_FOLDER, ...moves].filter((name): name is string => Boolean(name));
  }

  /** The engine's own files and lock markers, which are nobody's input. */
  isMachinery(bare: string): boolean {
    return bare.startsWith(HIDDEN_PREFIX) || bare.endsWith(MARKER_SUFFIX);
  }

  /** By its name alone. `wanted` is the value of the option `fileName`. */
  whyNotName(bare: string, name: string, depth: number, wanted: string | undefined): string | undefined {
    const { includeHiddenFiles, minDepth = 0 } = this.options;
    if (bare[0] === '.' && !includeHiddenFiles) return 'excluded, because its name starts with a dot';
    if (depth < minDepth) return `excluded by minDepth=${minDepth}`;
    if (wanted !== undefined && wanted !== bare && wanted !== name) return `excluded by fileName=${wanted}`;
    for (const rule of this.#rules) {
      const reason = rule(bare, name);
      if (reason) return reason;
    }
    return undefined;
  }

  /** By the conditions that need more than its name. */
  whyNot(name: string, facts: Facts): Awaitable<string | undefined> {
    const { filter, filterFile, filterDirectory } = this.options;
    const condition = facts.kind === 'folder' ? filterDirectory : filterFile;
    if (!filter && !condition) return undefined;
    return (async () => {
      if (filter && !truth(await filter.accept(fileDescription(this.folder, name, facts)))) return 'excluded by filter';
      if (!condition || (await condition(describedFile(this.engine, this.folder, name, facts)))) return undefined;
      return `excluded by the condition ${condition.text ?? ''}`;
    })();
  }

  /** Whether to look into a subfolder whose files are at `depth`, judged by its name alone. */
  entersFolder(bare: string, name: string, depth: number): boolean {
    const { recursive, maxDepth = Infinity, includeHiddenDirs } = this.options;
    if (!recursive || depth > maxDepth || (bare[0] === '.' && !includeHiddenDirs) || bare === '.guanaco') return false;
    const { path } = this.folder.storage;
    const file = this.folder.file(name);
    return !this.#ownFolders.some((own) =>
      [path.dirname(file), this.folder.root].some((from) => path.resolve(from, own) === file),
    );
  }
}
