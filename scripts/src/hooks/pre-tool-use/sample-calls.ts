import { loadGuardPolicy } from "../../guard/policy.ts";
import { ANY_DEPTH, ANY_NAME } from "../../scope/in-scope.ts";
import type { ActiveTask, SessionView } from "../../session/journal/view.ts";
import { bindingOf } from "../binding.ts";
import type { HookContext } from "../context.ts";
import { readPayload } from "../payload.ts";
import type { ToolCall } from "./call.ts";
import { callIn } from "./find-call.ts";

const COMMANDS = [
  'cd src && A=1 npm test -- "$A" 2>&1 | tail -5 | tee /tmp/out > "$(pwd)/out"; git status --short',
  "grep -rn 'a' src/*.ts || sed -i s/a/b/ f; cat <<X\nx\nX",
  "node /plugin/scripts/wavegate.mjs task report a --status done",
  "rm -r build; git reset --hard",
];

/**
 * Typical calls for warming the code cache, in and out of a made-up session. `root` is a folder
 * that does not exist, and nothing is written to it.
 */
export function sampleCalls(root: string): ToolCall[] {
  const session = { root, id: "sample" };
  const task: ActiveTask = {
    id: "a",
    isReview: false,
    worktree: null,
    paths: ["**"],
    scope: { ignoreCase: false, rules: [{ base: "", rest: [ANY_NAME, ANY_DEPTH] }] },
    byCoordinator: false,
    git: false,
  };

  const pinned: Partial<SessionView> = {
    enforcement: "off",
    outputFolders: [],
    policy: loadGuardPolicy(root),
    active: [task],
  };

  const outside: HookContext = { root, inRepo: false, views: [], bound: undefined };
  const file_path = `${root}/src/file.ts`;
  const inputs = [
    ...COMMANDS.map((command) => ({ tool_name: "Bash", tool_input: { command } })),
    ...["Read", "Write"].map((tool_name) => ({ tool_name, tool_input: { file_path } })),
  ];

  return inputs.flatMap((input): ToolCall[] => {
    const payload = readPayload({ ...input, cwd: root });
    const call = callIn(outside, payload);
    const actor = {
      kind: "worker",
      task: task.id,
      binding: bindingOf(session, "sample", payload),
    } as const;

    return [
      call,
      { ...call, bound: { session, view: pinned as SessionView }, actor, tasks: [task] },
    ];
  });
}
