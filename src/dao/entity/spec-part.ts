import { ConfigError } from '../../base/errors';
import type { Position } from '../../base/position';
import { suggest } from '../../base/suggest';
import { showValue } from '../values/reading';

/** A piece of settings from code or YAML, which knows where it stands and so can refuse itself clearly. */
export class SpecPart {
  constructor(
    readonly value: unknown,
    private readonly subject: string,
    readonly path: readonly string[] = [],
    readonly locate?: (path: readonly string[]) => Position | undefined,
  ) {}

  get name(): string {
    return this.path.at(-1) ?? '';
  }

  get at(): Position | undefined {
    return this.locate?.(this.path);
  }

  get isMap(): boolean {
    return typeof this.value === 'object' && this.value !== null && !Array.isArray(this.value);
  }

  fail(reason: string): never {
    const steps = this.path[0] === 'properties' && this.path.length > 1 ? this.path.slice(1) : this.path;
    const place = [this.subject, ...steps].filter((step) => step !== '').join('.');
    throw new ConfigError(place === '' ? reason : `${place}: ${reason}`, { at: this.at });
  }

  allow(keys: readonly string[]): this {
    for (const part of this.parts())
      if (!keys.includes(part.name)) part.fail(`unknown setting${suggest(part.name, keys)}`);
    return this;
  }

  has(key: string): boolean {
    return Object.hasOwn(this.entries(), key);
  }

  part(key: string, fallback?: unknown): SpecPart {
    return this.child(key, (this.has(key) ? this.entries()[key] : undefined) ?? fallback);
  }

  parts(): SpecPart[] {
    return Object.keys(this.entries()).map((key) => this.part(key));
  }

  items(): SpecPart[] {
    if (!Array.isArray(this.value)) return this.expected('a list');
    return this.value.map((item, index) => this.child(String(index), item));
  }

  texts(): string[] {
    const items = this.items();
    return items.length > 0 ? items.map((item) => item.asText()) : this.fail('the list is empty');
  }

  asText(): string {
    return typeof this.value === 'string' ? this.value : this.expected('text');
  }

  text(key: string): string | undefined {
    const part = this.part(key);
    return part.value === undefined ? undefined : part.asText();
  }

  choice<T extends string>(key: string, choices: readonly T[]): T | undefined {
    const text = this.text(key);
    if (text === undefined) return undefined;
    return (
      choices.find((choice) => choice === text) ?? this.part(key).fail(`cannot be ${text}${suggest(text, choices)}`)
    );
  }

  flag(key: string): boolean | undefined {
    const part = this.part(key);
    return part.value === undefined || typeof part.value === 'boolean' ? part.value : part.expected('true or false');
  }

  count(key: string): number | undefined {
    const part = this.part(key);
    if (part.value === undefined) return undefined;
    return Number.isInteger(part.value) && Number(part.value) >= 0
      ? Number(part.value)
      : part.expected('a whole number');
  }

  private child(key: string, value: unknown): SpecPart {
    return new SpecPart(value, this.subject, [...this.path, key], this.locate);
  }

  private entries(): Record<string, unknown> {
    return this.isMap ? (this.value as Record<string, unknown>) : this.expected('names with values');
  }

  private expected(what: string): never {
    return this.fail(`expected ${what}, found ${this.value === undefined ? 'nothing' : showValue(this.value)}`);
  }
}
