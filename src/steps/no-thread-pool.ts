import { option } from '../engine/plugin/options';

/** For the options with which Camel chooses or tunes a thread pool. */
export const noThreadPool = option.ignored('there are no thread pools on Node');
