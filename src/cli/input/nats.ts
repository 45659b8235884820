import { UsageError } from "../../kit/errors.js";
import { quote } from "../../kit/values/text.js";

export const DEFAULT_PREFIX = "tlex";

export function isNatsUrl(text: string): boolean {
  return /^(nats|tls):\/\//i.test(text);
}

/** The servers of one NATS cluster, comma-separated. */
export function parseServers(text: string): string[] {
  if (text.includes("@")) {
    throw new UsageError("the URL may not hold credentials", {
      hint: "Set NATS_USER and NATS_PASSWORD, or NATS_TOKEN.",
    });
  }
  const servers = text.split(",").map((server) => server.trim());
  const other = servers.find((server) => !/^(nats|tls):\/\/[^/?#\s]+\/?$/.test(server) || !URL.canParse(server));
  if (other === undefined) return servers;
  throw new UsageError(`${quote(other)} is not a NATS address`, {
    hint: 'Write nats://host:4222. For Kafka, pipe "tlex stream tail --json" to kcat.',
  });
}

export function parsePrefix(text: string): string {
  if (/^[\w-]+(\.[\w-]+)*$/.test(text)) return text;
  throw new UsageError(`${quote(text)} cannot start a subject`, {
    hint: "Use letters, digits and dashes, with dots between parts.",
  });
}

/** `nats://host:4222`, or `nats://host:4222/prefix` for what was forwarded with another subject prefix. */
export function parseNatsInput(text: string): { servers: string[]; prefix: string } {
  const [, servers = text, prefix = DEFAULT_PREFIX] = /^(.*[^/])\/([^/@]+)$/.exec(text) ?? [];
  return { servers: parseServers(servers), prefix: parsePrefix(prefix) };
}
