// Asks the operating system about other programs that use the same files.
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

/** Whether the process with this mark is known to have ended. For a process on another machine, the answer is no. */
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

/** Lowers the priority of the calling thread. Only Linux can do that without slowing the rest of the process too. */
export function lowerThreadPriority(): void {
  if (process.platform === "linux") orElse(() => setPriority(constants.priority.PRIORITY_BELOW_NORMAL), undefined);
}

/** Returns the fallback if `look` throws: processes can end while we look, and those of other users cannot be read. */
function orElse<T>(look: () => T, fallback: T): T {
  try {
    return look();
  } catch {
    return fallback;
  }
}
