export const EXIT = {
  done: 0,
  /** Some message failed. */
  failed: 1,
  /** Bad usage or configuration. */
  misconfigured: 2,
} as const;
