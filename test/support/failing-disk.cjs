// Preloaded into the built command. It numbers each change to the disk, and fails from the one that FAIL_AT names:
// with FAIL_BY=kill the process is killed there, and with FAIL_BY=full the disk has no room from then on.
// A write that fails is half done. With no FAIL_AT, the number of steps is printed at the end.
const fs = require("node:fs/promises");

const at = Number(process.env.FAIL_AT ?? Infinity);
let steps = 0;

async function step(needsRoom, half) {
  if (++steps < at || (process.env.FAIL_BY === "full" && !needsRoom)) return;
  await half?.();
  if (process.env.FAIL_BY === "kill") process.kill(process.pid, "SIGKILL");
  throw Object.assign(new Error("ENOSPC: no space left on device, write"), { code: "ENOSPC" });
}

function guard(owner, name, needsRoom, half) {
  const original = owner[name].bind(owner);
  owner[name] = async (...args) => {
    await step(needsRoom, half && (() => half(original, ...args)));
    return original(...args);
  };
}

guard(fs, "rename", true);
guard(fs, "rm", false);
const { open } = fs;
fs.open = async (path, flags) => {
  if (flags === "r") return open(path, flags);
  await step(true);
  const handle = await open(path, flags);
  guard(handle, "sync", true);
  guard(handle, "writeFile", true, (write, bytes) => write(bytes.subarray(0, bytes.length >> 1)));
  guard(handle, "write", true, (write, bytes, start, length, position) => write(bytes, start, length >> 1, position));
  return handle;
};
if (at === Infinity) process.on("exit", () => console.error(`steps: ${steps}`));
