export const daoList = [] as const;
