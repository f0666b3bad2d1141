export const patternsList = [] as const;
