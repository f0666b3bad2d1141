/** The code of the context. `node` and `current` are names of variables. */
export interface Focus {
  readonly node: string;
  readonly position: string;
  readonly size: string;
  /** XSLT's current node. */
  readonly current: string;
}

/** The focus on one node alone. Inside another focus, the current node stays as it is. */
export function focusOn(node: string, outer?: Focus): Focus {
  return { node, position: '1', size: '1', current: outer?.current ?? node };
}
