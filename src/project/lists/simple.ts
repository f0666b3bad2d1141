import { constant, exchangeProperty, header, method, ref, variable } from '../../languages/basic';
import { simple } from '../../languages/simple';

export const simpleList = [simple, constant, header, exchangeProperty, variable, ref, method] as const;
