export const fileList = [] as const;
