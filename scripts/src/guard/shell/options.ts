export interface Options {
  operands: string[];
  /** The operands that follow `--`; undefined where there is no `--`. */
  afterDashes: string[] | undefined;
  has(...names: string[]): boolean;
  values(...names: string[]): string[];
}

/**
 * Parses arguments as getopt does: options may come anywhere, bundled or long. `valued` lists the
 * options that take a value, such as "-m --message". One that is followed by `?` takes a value only
 * if it is attached, as in `-i.bak`.
 */
export function readOptions(args: readonly string[], valued = "", stopAtOperand = false): Options {
  const takesValue = valued.split(" ");
  const found: [name: string, value?: string][] = [];
  let operands: string[] = [];
  let afterDashes: string[] | undefined;

  for (let at = 0; at < args.length; at++) {
    const arg = args[at] ?? "";
    const isOperand = !arg.startsWith("-") || arg === "-";
    if (arg === "--" || (isOperand && stopAtOperand)) {
      afterDashes = isOperand ? undefined : args.slice(at + 1);
      operands = operands.concat(afterDashes ?? args.slice(at));
      break;
    }

    if (isOperand) {
      operands.push(arg);
    } else if (takesValue.includes(arg)) {
      found.push([arg, args[++at]]);
    } else if (arg.startsWith("--")) {
      const equals = arg.indexOf("=");
      found.push(equals < 0 ? [arg] : [arg.slice(0, equals), arg.slice(equals + 1)]);
    } else {
      for (let letter = 1; letter < arg.length; letter++) {
        const name = `-${arg[letter]}`;
        const needsValue = takesValue.includes(name);
        if (needsValue || takesValue.includes(`${name}?`)) {
          found.push([name, arg.slice(letter + 1) || (needsValue ? args[++at] : undefined)]);
          break;
        }
        found.push([name]);
      }
    }
  }

  return {
    operands,
    afterDashes,
    has: (...names) => found.some(([name]) => names.includes(name)),
    values: (...names) => {
      const values: string[] = [];
      for (const [name, value] of found) {
        if (names.includes(name) && value !== undefined) values.push(value);
      }
      return values;
    },
  };
}

/** Stops at the first operand, as a program does whose operands are another command. */
export function readLeadingOptions(args: readonly string[], valued = ""): Options {
  return readOptions(args, valued, true);
}
