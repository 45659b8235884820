import { errorCode } from "../kit/errors.js";

/** Whether a write failed for lack of room, on the disk or in the user's quota. */
export function isDiskFull(error: unknown): boolean {
  return errorCode(error) === "ENOSPC" || errorCode(error) === "EDQUOT";
}
