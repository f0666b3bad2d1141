// What the server tells the page beyond the engine's status. The page's code reads these types too.
import type { FailedMessage } from '../../engine/dead-letters/letter';

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface StepView extends Box {
  readonly id: string;
  readonly name: string;
  readonly label: string;
  /** `file:line:column`. */
  readonly at: string;
  readonly calls: number;
  readonly failures: number;
  /** A moving mean of the latest calls. A source, a branch and a step that has not run have none. */
  readonly milliseconds?: number;
}

/** Messages a second in each interval, oldest first. */
export interface Throughput {
  readonly intervalSeconds: number;
  /** How many intervals are kept. */
  readonly capacity: number;
  readonly completed: readonly number[];
  readonly failed: readonly number[];
}

export interface RouteView {
  readonly id: string;
  readonly width: number;
  readonly height: number;
  readonly steps: readonly StepView[];
  readonly frames: readonly Box[];
  /** SVG paths. */
  readonly arrows: readonly string[];
  readonly throughput: Throughput;
}

export interface FailedList {
  readonly total: number;
  /** The newest, newest first. */
  readonly messages: readonly FailedMessage[];
}

/** The beginning of a failed message's original bytes. */
export interface ContentView {
  readonly text: string;
  /** The bytes are no text, and `text` gives them in hexadecimal. */
  readonly isBinary: boolean;
  readonly isWhole: boolean;
}
