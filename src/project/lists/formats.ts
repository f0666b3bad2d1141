export const formatsList = [] as const;
