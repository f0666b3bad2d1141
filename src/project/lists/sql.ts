export const sqlList = [] as const;
