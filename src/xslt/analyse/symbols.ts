import type { Scope } from '../../xml/tree';
import type { Variable } from '../../xpath/expression';
import type { StylesheetOptions } from '../options';
import type { Warnings } from '../parse/warnings';
import type { DecimalSymbols } from '../runtime/decimal-picture';
import type { KeyDefinition, Mode, Region, Site, Template } from './model';

/** What the top level of a stylesheet declares, by expanded name, and what is gathered while its templates are read. */
export class Symbols {
  readonly templates = new Map<string, Template>();
  readonly attributeSets = new Map<string, Template>();
  /** A global is read when first asked for, because its type depends on those that it uses. */
  readonly globals = new Map<string, () => Variable>();
  readonly keys = new Map<string, KeyDefinition[]>();
  /** The unnamed format has the key `''`. */
  readonly decimalFormats = new Map<string, DecimalSymbols>();
  /** What stands in the result for a namespace of the stylesheet. */
  readonly aliases = new Map<string, { readonly prefix: string; readonly uri: string }>();
  /** Equal sets of namespaces share one scope, so that a writer sees at a glance that it has nothing to declare. */
  readonly literalScopes = new Map<string, Scope>();
  readonly sites: Site[] = [];
  private readonly modes = new Map<string, Mode>();
  private readonly regions: Region[] = [];

  constructor(
    readonly hostFunctions: StylesheetOptions['functions'],
    readonly warnings: Warnings,
  ) {}

  /** The default mode has the key `''`. */
  mode(key: string): Mode {
    let mode = this.modes.get(key);
    if (!mode) this.modes.set(key, (mode = { rules: [], passed: new Set() }));
    return mode;
  }

  newRegion(): Region {
    const region = { uses: 0, callees: new Set<Region>() };
    this.regions.push(region);
    return region;
  }

  newTemplate(): Template {
    return { region: this.newRegion(), parameters: [], body: [] };
  }

  /** Adds to each region what its callees use, directly or not. */
  spreadUses(): void {
    for (let changed = true; changed;) {
      changed = false;
      for (const region of this.regions) {
        const before = region.uses;
        for (const callee of region.callees) region.uses |= callee.uses;
        changed ||= region.uses !== before;
      }
    }
  }
}
