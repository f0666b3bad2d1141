import { ConfigError } from '../../base/errors';
import { suggest } from '../../base/suggest';

interface Step {
  /** After `//`: the element may be at any depth below the one before. */
  readonly isDeep: boolean;
  readonly matches: (written: string, local: string, uri: string | undefined) => boolean;
}

/** A state is a bit for each step. */
const MOST_STEPS = 30;
const STEP = /(\/\/?)(?:([^\s/:[\]()@|]+):)?([^\s/:[\]()@|]+)/y;

/** Selects elements by their ancestry alone, so that it can decide at each start tag. */
export class ElementPath {
  /** The state above the root element. */
  static readonly START = 1;

  private constructor(private readonly steps: readonly Step[]) {}

  /** Elements of this name at any depth, whatever their namespace. A prefix, if given, must be the one written. */
  static named(name: string): ElementPath {
    return new ElementPath([{ isDeep: true, matches: (written, local) => local === name || written === name }]);
  }

  /** A path such as `//order` or `/o:orders/*:order`. In names, `*` and `?` are wildcards. */
  static parse(path: string, namespaces: Readonly<Record<string, string>>): ElementPath {
    const steps: Step[] = [];
    for (let index = 0; index < path.length || steps.length === 0; index = STEP.lastIndex) {
      STEP.lastIndex = index;
      const found = STEP.exec(path);
      if (found === null || steps.length === MOST_STEPS) {
        throw new ConfigError(`"${path}" is not a path of element names, such as //order or /orders/order`);
      }
      const [, slashes, prefix, name] = found;
      const wanted = namespaceOf(prefix, namespaces);
      const pattern = namePattern(name);
      steps.push({
        isDeep: slashes === '//',
        matches: (_written, local, uri) => (wanted === undefined || uri === wanted) && pattern.test(local),
      });
    }
    return new ElementPath(steps);
  }

  /** The state inside an element, given that of its parent. */
  enter(state: number, written: string, local: string, uri: string | undefined): number {
    let next = 0;
    for (let index = 0; index < this.steps.length; index++) {
      if ((state & (1 << index)) === 0) continue;
      const step = this.steps[index];
      if (step.isDeep) next |= 1 << index;
      if (step.matches(written, local, uri)) next |= 2 << index;
    }
    return next;
  }

  isSelected(state: number): boolean {
    return (state & (1 << this.steps.length)) !== 0;
  }
}

function namePattern(name: string): RegExp {
  const escaped = name.replace(/[.+^${}\\]/g, '\\$&');
  return new RegExp(`^${escaped.replace(/\*+/g, '.*').replaceAll('?', '.')}$`);
}

/** Nothing for the wildcard. */
function namespaceOf(prefix: string | undefined, namespaces: Readonly<Record<string, string>>): string | undefined {
  if (prefix === undefined) return '';
  if (prefix === '*') return undefined;
  if (Object.hasOwn(namespaces, prefix)) return namespaces[prefix];
  throw new ConfigError(`the prefix ${prefix} is not declared${suggest(prefix, Object.keys(namespaces))}`);
}
