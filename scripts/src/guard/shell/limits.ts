export const MAX_DEPTH = 64;

/** Thrown to end the analysis. Its message is a clause that follows "because" in the verdict. */
export class LimitReached extends Error {}

export const tooDeep = (): LimitReached =>
  new LimitReached(`it nests more than ${MAX_DEPTH} levels deep`);
