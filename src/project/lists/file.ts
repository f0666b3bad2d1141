import { file } from '../../components/file';

export const fileList = [file] as const;
