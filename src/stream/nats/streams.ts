import { JetStreamApiError, type JetStreamManager, jetstreamManager } from "@nats-io/jetstream";
import { type NatsConnection, nanos } from "@nats-io/transport-node";
import { AppError, errorMessage } from "../../kit/errors.js";
import { formatSize } from "../../kit/values/numbers.js";

const KEEP_MS = 24 * 3_600_000;
// Store limits tend to be powers of two, and a stream that fills its store exactly is refused messages. So this is not one.
const KEEP_BYTES = 10 * 1024 ** 3;
const LEAST_BYTES = 64 * 1024;
// A retry after a longer outage than this could be stored twice. NATS keeps every id for this long, in memory.
const DUPLICATE_WINDOW_MS = 120_000;

export function isForbidden(error: unknown): boolean {
  return error instanceof Error && /permissions violation/i.test(`${error.message} ${errorMessage(error.cause)}`);
}

/** The names of the streams that take this subject, or any subject that matches this pattern. */
export async function streamsFor(connection: NatsConnection, subject: string): Promise<string[]> {
  return (await jetstreamManager(connection, { checkAPI: false })).streams.names(subject).next();
}

/** Makes a stream for the prefix if no stream takes any of its subjects. Returns a notice if it made one. */
export async function ensureStream(connection: NatsConnection, prefix: string): Promise<string | undefined> {
  const name = prefix.replaceAll(".", "_").toUpperCase();
  const subject = `${prefix}.>`;
  try {
    const manager = await jetstreamManager(connection);
    if ((await streamsFor(connection, subject)).length > 0) return undefined;
    const size = formatSize(await addStream(manager, name, subject));
    return `No JetStream stream took ${subject}, so ${name} was made. It keeps messages for a day, up to ${size}.`;
  } catch (error) {
    // A user that may only publish cannot look. The first publish then shows whether a stream is there.
    if (isForbidden(error)) return undefined;
    throw new AppError(`Cannot use JetStream: ${errorMessage(error)}`, {
      code: "nats",
      hint: `Start nats-server with -js, and give the account a stream for ${subject}.`,
      cause: error,
    });
  }
}

/** The server reserves a stream's whole size, so the size is halved until it fits. Returns that size. */
async function addStream(manager: JetStreamManager, name: string, subject: string): Promise<number> {
  const config = { name, subjects: [subject], max_age: nanos(KEEP_MS), duplicate_window: nanos(DUPLICATE_WINDOW_MS) };
  for (let size = KEEP_BYTES; ; size /= 2) {
    try {
      await manager.streams.add({ ...config, max_bytes: size });
      return size;
    } catch (error) {
      const isTooLarge = error instanceof JetStreamApiError && /insufficient|resource|max bytes/i.test(error.message);
      if (!isTooLarge || size / 2 < LEAST_BYTES) throw error;
    }
  }
}
