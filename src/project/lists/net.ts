export const netList = [] as const;
