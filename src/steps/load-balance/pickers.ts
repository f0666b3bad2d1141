import { ConfigError, GuanacoError } from '../../base/errors';
import type { Exchange } from '../../engine/message/exchange';
import type { Expression } from '../../engine/plugin/contracts';
import { textOf } from '../values';

/** Answers the index of the step that is given a message. */
export type Picker = (exchange: Exchange) => unknown;

/** As on Camel, keys are remembered by so many hash values. */
const HASH_GROUPS = 1000;

export function inTurn(count: number): () => number {
  let last = -1;
  return () => (last = (last + 1) % count);
}

export function atRandom(count: number): () => number {
  return () => Math.floor(Math.random() * count);
}

function javaHash(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
  return hash;
}

export function sticky(count: number, keyOf: Expression): Picker {
  const next = inTurn(count);
  const chosen = new Map<number, number>();
  return async (exchange) => {
    const group = javaHash(textOf(await keyOf(exchange), exchange)) % HASH_GROUPS;
    if (!chosen.has(group)) chosen.set(group, next());
    return chosen.get(group);
  };
}

function parseRatios(count: number, text: string, delimiter: string): number[] {
  const ratios = text.split(delimiter).map((ratio) => (/^\s*\d+\s*$/.test(ratio) ? Number(ratio) : NaN));
  if (ratios.length === count && !ratios.some(Number.isNaN) && ratios.some(Boolean)) return ratios;
  throw new ConfigError(
    `distributionRatio needs ${count} whole numbers with "${delimiter}" between them, one for each step`,
  );
}

/** In each cycle, every step is given exactly its share. */
export function weighted(count: number, text: string, delimiter: string, roundRobin: boolean): Picker {
  const ratios = parseRatios(count, text, delimiter);
  const turn = inTurn(count);
  let left: number[] = [];
  let total = 0;
  function draw(): number {
    let ticket = Math.floor(Math.random() * total);
    return left.findIndex((share) => (ticket -= share) < 0);
  }
  return () => {
    if (total === 0) [left, total] = [[...ratios], ratios.reduce((sum, ratio) => sum + ratio)];
    let index = roundRobin ? turn() : draw();
    while (left[index] === 0) index = turn();
    left[index]--;
    total--;
    return index;
  };
}

export function custom(count: number, bean: object): Picker {
  const { choose = bean } = bean as { choose?: unknown };
  if (typeof choose !== 'function') {
    throw new ConfigError(
      'a load balancer is a function of the exchange and the number of steps, or has a method choose',
    );
  }
  return async (exchange) => {
    const index: unknown = await choose.call(bean, exchange, count);
    if (Number.isInteger(index) && (index as number) >= 0 && (index as number) < count) return index;
    throw new GuanacoError(`the load balancer answered ${String(index)}, which is no index from 0 to ${count - 1}`);
  };
}
