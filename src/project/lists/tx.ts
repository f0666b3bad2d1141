export const txList = [] as const;
