import { USES_POSITION, USES_SIZE } from '../../xpath/expression';
import type { Program } from '../../xpath/generate/program';
import { type Mode, type Template, USES_RULE } from '../analyse/model';
import type { Precedence } from '../parse/modules';

/** Chooses among the rules of a mode: all of them, or for `xsl:apply-imports` those that one precedence imports. */
export interface Dispatcher {
  readonly mode: Mode;
  readonly importedBy: Precedence | undefined;
}

/**
 * Names the functions of templates and dispatchers. Only those that are asked for get generated.
 *
 * Both take `(r, writer, depth, node, position, size, ...)`, where `depth` counts the tail calls on the stack, and give
 * a `TailCall` if one is left to be made. A template goes on with the dispatcher for `xsl:apply-imports`, if it uses
 * that, and then its parameters. A dispatcher goes on with one object that holds the parameters.
 */
export class Routines {
  readonly templates = new Map<Template, string>();
  readonly dispatchers = new Map<Dispatcher, string>();
  private readonly byMode = new Map<Mode, Map<Precedence | undefined, Dispatcher>>();
  private readonly properties = new Map<string, string>();
  private readonly modeUses = new Map<Mode, number>();

  constructor(private readonly program: Program) {}

  template(template: Template): string {
    return obtain(this.templates, template, () => this.program.functionName());
  }

  dispatcher(mode: Mode, importedBy?: Precedence): string {
    const ofMode = obtain(this.byMode, mode, () => new Map<Precedence | undefined, Dispatcher>());
    const dispatcher = obtain(ofMode, importedBy, () => ({ mode, importedBy }));
    return obtain(this.dispatchers, dispatcher, () => this.program.functionName());
  }

  /** The property under which a dispatcher gets a parameter. */
  property(key: string): string {
    return obtain(this.properties, key, () => `p${this.properties.size}`);
  }

  /** Whether some rule of the mode asks for `position()` or `last()`, as bits. */
  usesOf(mode: Mode): number {
    const all = (): number => mode.rules.reduce((uses, { template }) => uses | template.region.uses, 0);
    return obtain(this.modeUses, mode, all) & (USES_POSITION | USES_SIZE);
  }
}

export function usesImports({ region }: Template): boolean {
  return (region.uses & USES_RULE) !== 0;
}

function obtain<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}
