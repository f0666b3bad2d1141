import { httpSettings } from '../../components/http-server/settings';

export const netList = [httpSettings] as const;
