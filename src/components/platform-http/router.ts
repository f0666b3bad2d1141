import { ConfigError } from '../../base/errors';
import { formatPosition } from '../../base/position';
import type { Binding } from './binding';

export interface Match {
  readonly binding: Binding;
  readonly pathParameters: [string, string][];
}

/** The bindings of one server. */
export class Router {
  readonly #bindings: Binding[] = [];
  readonly #started = new Set<Binding>();

  add(binding: Binding): void {
    const { pattern, methods } = binding;
    const rival = this.#bindings.find(
      (other) =>
        other.pattern.shape === pattern.shape &&
        (methods.length + other.methods.length === 0 || methods.some((method) => other.methods.includes(method))),
    );
    if (rival) throw new ConfigError(`another route serves ${pattern.path}, at ${formatPosition(rival.at)}`);
    this.#bindings.push(binding);
    const order = ({ pattern, methods }: Binding): string => `${pattern.rank}${methods.length > 0 ? 0 : 1}`;
    this.#bindings.sort((a, b) => order(a).localeCompare(order(b)));
  }

  setStarted(binding: Binding, started: boolean): void {
    if (started) this.#started.add(binding);
    else this.#started.delete(binding);
  }

  /** A route under `master:` runs on every node, but its source is started on one. */
  takesRequests(binding: Binding): boolean {
    return binding.route.state === 'running' && this.#started.has(binding);
  }

  /** Those that serve a path, whatever the method, the closest first. */
  find(segments: readonly string[]): Match[] {
    return this.#bindings.flatMap((binding) => {
      const pathParameters = binding.pattern.match(segments);
      return pathParameters ? { binding, pathParameters } : [];
    });
  }
}
