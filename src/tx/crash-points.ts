/** The places between the steps of a commit and of recovery, in the order in which they are passed. */
export const CRASH_POINTS = [
  'commit:staged',
  'commit:recorded',
  'commit:prepared',
  'commit:checked',
  'commit:decided',
  'finish:append-locked',
  'finish:append-written',
  'finish:action',
  'finish:archived',
  'finish:synced',
  'finish:pruned',
  'recover:adopted',
  'recover:read',
  'recover:finished',
  'recover:removed-staged',
  'recover:swept',
] as const;

export type CrashPoint = (typeof CRASH_POINTS)[number];

/** Called at each point that is passed. A test kills or pauses the process in it. */
export type CrashHook = (point: CrashPoint) => void;
