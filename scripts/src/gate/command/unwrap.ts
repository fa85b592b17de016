import { type ShellStep, toolName } from "./steps.ts";

/** Programs that start the rest of their arguments, with their options that take a value. */
const WRAPPERS: Record<string, RegExp> = {
  env: /^(-u|--unset)$/,
  timeout: /^(-[ks]|--(kill-after|signal))$/,
  gtimeout: /^(-[ks]|--(kill-after|signal))$/,
  nice: /^(-n|--adjustment)$/,
  ionice: /^-[cn]$/,
  stdbuf: /^-[ioe]$/,
  time: /^-[fo]$/,
  nohup: /^$/,
  exec: /^-a$/,
  "xvfb-run": /^-[nsefpw]$/,
  "cross-env": /^$/,
};
/** These find the program in a place of their own, so it need not be on PATH. */
const LAUNCHER =
  /^(npx|bunx|(npm|pnpm|yarn|bundle) exec|bun x|(uv|poetry|pipenv|pdm|coverage) run|python[\d.]* -m|c8|nyc)(?= )/;
const LAUNCHER_VALUE =
  /^(-[prxn]|--(package|group|extra|with|python|reporter|require|include|exclude|source|lines|branches|functions|statements))$/;

/** The step that the arguments from `from` on make, once options and assignments are passed over. */
function innerStep(step: ShellStep, from: number, takesValue: RegExp): ShellStep | undefined {
  const words = step.args.slice(from);
  const at = words.findIndex(
    ({ value }, index) =>
      !/^(-|\w+=)/.test(value) && !takesValue.test(words[index - 1]?.value ?? "-"),
  );
  const program = words[at];
  return program && { ...step, program, args: words.slice(at + 1) };
}

/** `timeout 60 jest` as `jest`; undefined for a step that has no such wrapper. */
export function behindWrapper(step: ShellStep): ShellStep | undefined {
  const name = toolName(step.program);
  const takesValue = Object.hasOwn(WRAPPERS, name) ? WRAPPERS[name] : undefined;
  const inner = takesValue && innerStep(step, 0, takesValue);
  if (!inner) return undefined;

  // These options and a new PATH change where the program is looked for.
  const own = step.args.slice(0, step.args.indexOf(inner.program));
  const setsPath =
    step.setsPath || own.some(({ value }) => /^(PATH=|-[iCPS]?$|--(ignore-env|chdir))/.test(value));
  // The first word that `timeout` takes is the duration.
  const called = name.endsWith("timeout") ? innerStep(inner, 0, /^$/) : inner;
  return called && { ...called, setsPath };
}

/** The tool that a step comes down to: `timeout 60 npx --no-install jest` as `jest`. */
export function unwrapped(step: ShellStep): ShellStep {
  const launcher = LAUNCHER.exec(`${toolName(step.program)} ${step.args[0]?.value} `)?.[0];
  const inner =
    behindWrapper(step) ??
    (launcher ? innerStep(step, launcher.includes(" ") ? 1 : 0, LAUNCHER_VALUE) : undefined);
  return inner ? unwrapped(inner) : step;
}
