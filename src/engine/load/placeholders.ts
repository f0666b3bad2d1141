import { ConfigError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import { MissingError } from '../../model/problems';
import { parseBoolean } from './scalars';

/** Where property values come from. The first that has a key wins. */
export interface PropertyLayers {
  /** Given by the host or on the command line. */
  readonly overrides: ReadonlyMap<string, string>;
  /** `a.b-c` is also found as `A_B_C`. */
  readonly environment: Readonly<Record<string, string | undefined>>;
  /** From properties files and the defaults in route files. */
  readonly files: ReadonlyMap<string, string>;
}

const VAULTS = /^(aws|azure|gcp|hashicorp|ibm|secret|configmap):/;

/** The index of the `close` that matches the `open` at `from`. */
function closeOf(text: string, from: number, open: string, close: string): number {
  let depth = 0;
  for (let at = from; at < text.length; at++) {
    if (text.startsWith(open, at)) [depth, at] = [depth + 1, at + open.length - 1];
    else if (text.startsWith(close, at)) {
      if (--depth === 0) return at;
      at += close.length - 1;
    }
  }
  return -1;
}

/** Resolves Camel's `{{key}}`, and in bean definitions also the container's `${key}`. */
export class Placeholders {
  constructor(private readonly layers: PropertyLayers) {}

  /** With the parameters of a route template on top. */
  with(parameters: ReadonlyMap<string, string>): Placeholders {
    return new Placeholders({ ...this.layers, overrides: new Map([...this.layers.overrides, ...parameters]) });
  }

  keys(): string[] {
    return [...this.layers.overrides.keys(), ...this.layers.files.keys()];
  }

  property(key: string): string | undefined {
    return this.#expand(key, []);
  }

  /** Gives `undefined` if the text is nothing but an optional placeholder, `{{?key}}`, without a value. */
  resolve(text: string): string | undefined {
    return this.#resolve(text, []);
  }

  resolveInBean(text: string, outer: readonly string[] = []): string | undefined {
    const start = text.indexOf('${');
    const end = start < 0 ? -1 : closeOf(text, start, '${', '}');
    if (end < 0) return this.resolve(text);
    const [key, ...fallback] = (this.resolveInBean(text.slice(start + 2, end), outer) ?? '').split(':');
    this.#refuseCircle(key, outer);
    const found = this.#lookUp(key) ?? (fallback.length > 0 ? fallback.join(':') : this.#missing(key));
    const parts = [
      this.resolve(text.slice(0, start)),
      this.resolveInBean(found, [...outer, key]),
      this.resolveInBean(text.slice(end + 1), outer),
    ];
    return parts.join('');
  }

  #resolve(text: string, outer: readonly string[]): string | undefined {
    const start = text.indexOf('{{');
    if (start < 0) return text;
    const rest = (from: number): string => this.#resolve(text.slice(from), outer) ?? '';
    if (text[start - 1] === '\\') return `${text.slice(0, start - 1)}{{${rest(start + 2).replace('\\}}', '}}')}`;
    const end = closeOf(text, start, '{{', '}}');
    if (end < 0) throw new ConfigError(`a placeholder is not closed in "${text}"; write \\{{ for two plain braces`);
    const value = this.#evaluate(this.#resolve(text.slice(start + 2, end), outer) ?? '', outer);
    if (value === undefined && start === 0 && end + 2 === text.length) return undefined;
    return text.slice(0, start) + (value ?? '') + rest(end + 2);
  }

  #evaluate(placeholder: string, outer: readonly string[]): string | undefined {
    const [, marker, body, plain] = /^([?!]?)(.*?)(\?nested=false)?$/s.exec(placeholder)!;
    const [, source, key, fallback] = /^(?:(env|sys|service(?:\.host|\.port)?):)?([^:]*)(?::(.*))?$/s.exec(body)!;
    if (VAULTS.test(body) && this.#lookUp(key) === undefined) {
      throw new ConfigError(`{{${key}:...}} placeholders are not supported; pass the value as {{env:NAME}}`);
    }
    const property = (): string | undefined => (plain ? this.#lookUp(key) : this.#expand(key.trim(), outer));
    const found = source ? this.#fromSource(source, key) : property();
    const value = found ?? fallback;
    if (value === undefined) return marker === '?' ? undefined : this.#missing(key, source);
    return marker === '!' ? String(!parseBoolean(value)) : value;
  }

  #fromSource(source: string, key: string): string | undefined {
    if (source === 'sys') return this.#lookUp(key);
    if (source === 'env') return this.#fromEnvironment(key);
    const [host, port] = ['HOST', 'PORT'].map((part) => this.#fromEnvironment(`${key}_SERVICE_${part}`));
    if (source !== 'service') return source === 'service.host' ? host : port;
    return host && port && `${host}:${port}`;
  }

  #expand(key: string, outer: readonly string[]): string | undefined {
    this.#refuseCircle(key, outer);
    const value = this.#lookUp(key);
    return value && this.#resolve(value, [...outer, key]);
  }

  #lookUp(key: string): string | undefined {
    const { overrides, environment, files } = this.layers;
    // A one-word key such as `user` or `path` would otherwise be captured by the shell's USER or PATH.
    const fromEnvironment = /[._-]/.test(key) ? this.#fromEnvironment(key) : undefined;
    return (
      overrides.get(key) ??
      fromEnvironment ??
      files.get(key) ??
      (Object.hasOwn(environment, key) ? environment[key] : undefined)
    );
  }

  #fromEnvironment(key: string): string | undefined {
    const { environment } = this.layers;
    const name = [key, key.replace(/[.-]/g, '_').toUpperCase()].find((name) => Object.hasOwn(environment, name));
    return name && environment[name];
  }

  #refuseCircle(key: string, outer: readonly string[]): void {
    if (outer.includes(key))
      throw new ConfigError(`the property ${key} refers to itself: ${[...outer, key].join(' > ')}`);
  }

  #missing(key: string, source?: string): never {
    if (source === 'env')
      throw new MissingError(`the environment variable ${key} is not set; set it, or write {{env:${key}:default}}`);
    const hint = /did you mean.*/.exec(suggest(key, this.keys()))?.[0];
    throw new MissingError(
      `the property ${key} has no value; ${hint ?? 'set it in application.properties, or give a default after a colon'}`,
    );
  }
}
