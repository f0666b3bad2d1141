export const simpleList = [] as const;
