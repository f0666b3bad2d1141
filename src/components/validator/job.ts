import type { Position } from '../../base/position';
import type { Document, Resource } from '../xml-workers/protocol';

export interface ValidationJob {
  readonly resource: Resource;
  readonly isDtd: boolean;
  /** Without one, the schema is only compiled. */
  readonly document?: Document;
}

export interface Violation extends Position {
  readonly message: string;
}
