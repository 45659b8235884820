// What the system can tell of other programs that use the same files.
import { createHash } from "node:crypto";
import { closeSync, openSync, readdirSync, readFileSync, readlinkSync, realpathSync } from "node:fs";
import { constants, hostname, setPriority } from "node:os";
import { errorCode } from "./errors.js";

/** libuv's flag for opening a file on Windows without sharing it. Node has no name for it. */
const EXCLUSIVE = 0x1000_0000;
const WRITE_MODES = 0b11;

const machine = (): string => createHash("sha256").update(hostname()).digest("hex").slice(0, 6);

/** Names this process in a way that fits in a file name. */
export function processMark(): string {
  return `${machine()}-${process.pid}`;
}

/** True only if the process is known to have ended, which cannot be told of one on another machine. */
export function hasEnded(mark: string): boolean {
  const [host, pid] = mark.split("-");
  if (host !== machine()) return false;
  try {
    return !process.kill(Number(pid), 0);
  } catch (error) {
    return errorCode(error) === "ESRCH";
  }
}

/**
 * Returns a test of whether a program has a file open for writing. Linux knows that of the programs that we may
 * inspect, as of this call. Windows knows whether a file is open at all. Elsewhere the answer is always no.
 */
export function findWriters(): (path: string) => boolean {
  if (process.platform === "win32") return isShared;
  const descriptors = new Map<string, string[]>();
  for (const pid of orElse(() => readdirSync("/proc"), []).filter((name) => /^\d+$/.test(name))) {
    for (const descriptor of orElse(() => readdirSync(`/proc/${pid}/fd`), [])) {
      const target = orElse(() => readlinkSync(`/proc/${pid}/fd/${descriptor}`), "");
      const known = descriptors.get(target) ?? [];
      descriptors.set(target, known);
      known.push(`/proc/${pid}/fdinfo/${descriptor}`);
    }
  }
  const writes = (info: string): boolean => {
    const flags = /^flags:\s*(\d+)/m.exec(orElse(() => readFileSync(info, "utf8"), ""))?.[1] ?? "0";
    return (Number.parseInt(flags, 8) & WRITE_MODES) !== 0;
  };
  return (path) => descriptors.get(orElse(() => realpathSync(path), path))?.some(writes) ?? false;
}

function isShared(path: string): boolean {
  try {
    closeSync(openSync(path, EXCLUSIVE));
    return false;
  } catch (error) {
    return errorCode(error) === "EBUSY";
  }
}

/** Lets other threads go first. Only Linux can do that without also slowing the rest of the process. */
export function lowerThreadPriority(): void {
  if (process.platform === "linux") orElse(() => setPriority(constants.priority.PRIORITY_BELOW_NORMAL), undefined);
}

/** Processes and their files come and go while we look, and those of other users are closed to us. */
function orElse<T>(look: () => T, fallback: T): T {
  try {
    return look();
  } catch {
    return fallback;
  }
}
