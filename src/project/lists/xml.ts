export const xmlList = [] as const;
