/** The files in cli/commands, listed by the build. */
declare const COMMAND_NAMES: readonly string[];

/** A JSON Schema compiled by scripts/launcher/validators.mjs. */
declare module "*?validator" {
  const validate: import("ajv").ValidateFunction;
  export default validate;
}

/** The part of pngjs that is used. It has no types of its own. */
declare module "pngjs" {
  export class PNG {
    constructor(size: { width: number; height: number });
    width: number;
    height: number;
    /** Four bytes a pixel: red, green, blue and alpha. */
    data: Buffer;
    static sync: { read(file: Buffer): PNG; write(image: PNG, options?: object): Buffer };
    static bitblt(from: PNG, to: PNG, ...sourceBoxAndTargetCorner: number[]): void;
  }
}
