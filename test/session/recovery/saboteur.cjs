// Preloaded into Wavegate's processes. It counts their file writes and spawns, and strikes at a
// planned one. The folder in SABOTAGE holds plan.json; a strike that has happened leaves a file
// named by its place in the plan.
const childProcess = require("node:child_process");
const fs = require("node:fs");
const { syncBuiltinESMExports } = require("node:module");
const { basename, join } = require("node:path");

const real = { ...fs };
const folder = process.env.SABOTAGE;
const { journal, strikes } = JSON.parse(real.readFileSync(join(folder, "plan.json"), "utf8"));
const role = process.argv[2] === "work" ? "worker" : "caller";
if (role === "caller") process.env.SABOTAGE_CALLER = `${process.pid}`;

const children = new Set();
const fullDisk = join(folder, "disk-full");
const place = strikes.findIndex(
  (strike, at) => strike.role === role && !real.existsSync(join(folder, `${at}.hit`)),
);
const strike = strikes[place];
let isArmed = false;
let steps = 0;
let depth = 0;

function kill(pid) {
  try {
    process.kill(pid, "SIGKILL");
  } catch {
    // It has ended already.
  }
}

function noteHit(operation) {
  const last = real.readFileSync(journal, "utf8").trimEnd().split("\n").at(-1);
  const hit = { ...strike, operation, last: /"type":"([\w-]+)"/.exec(last)?.[1] };
  real.writeFileSync(join(folder, `${place}.hit`), JSON.stringify(hit));
}

function die(operation) {
  depth++;
  noteHit(operation);
  if (strike.both && process.ppid === Number(process.env.SABOTAGE_CALLER)) kill(process.ppid);

  for (const { pid, spawnargs } of children) {
    const isWorker = spawnargs.includes("work");
    if (isWorker && !strike.both) continue;
    if (strike.children) kill(-pid);
    if (strike.children || isWorker) kill(pid);
  }

  // The worker leads a process group, which holds git and its hooks.
  kill(role === "worker" && strike.children ? -process.pid : process.pid);
}

/** Counting starts once the journal holds the event that the strike waits for. */
function isDue() {
  if (!strike) return false;
  isArmed ||= real.readFileSync(journal, "utf8").includes(`"type":"${strike.after}"`);
  return isArmed && ++steps === strike.at;
}

function beforeWrite(name, [target, content]) {
  const operation = `${name} ${typeof target === "string" ? basename(target) : "(descriptor)"}`;
  const writes = /^(write|append)File/.test(name);
  if (isDue()) {
    if (writes && strike.torn) {
      real[name](target, content.slice(0, Math.floor(content.length * strike.torn)));
    }
    if (!strike.fillsDisk) die(operation);
    noteHit(operation);
    real.writeFileSync(fullDisk, "");
  }

  if ((writes || name === "copyFileSync") && content.length > 0 && real.existsSync(fullDisk)) {
    throw Object.assign(new Error("ENOSPC: no space left on device, write"), { code: "ENOSPC" });
  }
}

const WRITES = ["writeFile", "appendFile", "copyFile", "rename", "rm", "rmdir", "truncate"].map(
  (name) => `${name}Sync`,
);
for (const name of [...WRITES, "mkdir", "rmdir"]) {
  fs[name] = (...args) => {
    try {
      // Node builds some of these from others.
      if (depth++ === 0) beforeWrite(name, args);
      return real[name](...args);
    } finally {
      depth--;
    }
  };
}

const { spawn } = childProcess;
childProcess.spawn = (...args) => {
  const child = spawn(...args);
  children.add(child);
  child.on("exit", () => children.delete(child));

  const operation = `spawn ${child.spawnargs
    .map((arg) => basename(arg))
    .slice(0, 3)
    .join(" ")}`;

  if (!strike?.fillsDisk && isDue()) {
    if (!strike.lateMs) die(operation);
    // The child gets its input and a little time, so that it is hit in the middle of its work.
    process.nextTick(() => {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, strike.lateMs);
      die(operation);
    });
  }

  return child;
};
syncBuiltinESMExports();
