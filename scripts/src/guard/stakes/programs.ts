// What may be assumed of a program that runs before a destructive step.
import { isGlob } from "../marks.ts";
import type { ProgramCall } from "../shell/state.ts";

/** These change no file, or only those that the guard reads from their arguments. */
const FOLLOWED = new Set(
  `: [ awk basename bash cat cd chmod cmp command cp curl cut date dd df diff dirname du echo egrep env exit export
  false fd file find grep head install jq less ln local ls md5sum mkdir mktemp mv nl popd printf ps pushd pwd read
  readlink realpath rg rimraf rm rmdir rsync sed set sh sha256sum sleep sort stat sudo tail tee test time timeout
  touch tr tree true type uniq unlink unset wait wc which xargs zip unzip tar gzip gunzip npx pnpx bunx`.split(
    /\s+/,
  ),
);

/** Checks and builds, which write to ignored folders only. */
const CHECK =
  /^((npm|pnpm|yarn|bun)( run)? (test|t|ci|lint|check|typecheck|build)|(cargo|go|dotnet|mix|make|mvn|gradlew?) (test|build|check|vet|clippy)|(python[\d.]* -m |uv run )?(pytest|unittest|mypy)|vitest|jest|mocha|tsc|eslint|node --test)( |$)/;
/** Inline code that is one deletion, which the guard follows. */
const ONLY_DELETES =
  /^-[ce] (import [\w, ]+[;\n] ?shutil\.rmtree|(require\([^()]+\)|fs)\.rmSync)\([^()]*\);?$/;
const REWRITES = /^(--(fix|write|update\w*)|-u)$/;

/** Whether the files that a program leaves changed are all known. */
export function changesOnlyKnownFiles({ name, args }: ProgramCall): boolean {
  if (FOLLOWED.has(name) || ONLY_DELETES.test(args.join(" "))) return true;
  if (name === "gh" || name === "glab")
    return /^(view|list|status|diff|checks)$/.test(args[1] ?? "");
  return CHECK.test([name, ...args].join(" ")) && !args.some((arg) => REWRITES.test(arg));
}

/** Whether the guard's picture of the names that a program finds may leave some out. */
export function findsMoreThanGuessed({ name, args, stdin }: ProgramCall): boolean {
  if (name === "fd" || name === "fdfind") return true;
  if (name.endsWith("find"))
    return args.some((arg) => /^-(i\w+|path|wholename|regex|execdir|okdir|L)$/.test(arg));
  return /^(e?grep|rg)$/.test(name) && isGlob(stdin ?? "");
}
