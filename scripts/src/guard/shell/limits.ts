export const MAX_DEPTH = 64;

/** Ends the analysis. Its message completes "because …". */
export class LimitReached extends Error {}

export const tooDeep = (): LimitReached =>
  new LimitReached(`it nests more than ${MAX_DEPTH} levels deep`);
