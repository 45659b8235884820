import { isObject, type JsonObject } from "../values/json.js";
import { MASK } from "../values/secrets.js";

/** Whether `holder[key]` is a credential. `parent` is the key of `holder` itself, or of the list that it is in. */
export type SecretTest = (key: string, holder: JsonObject, parent: string) => boolean;

/**
 * Copies a JSON value with its credentials masked. An empty credential is left as it is, since it gives nothing away.
 */
export function maskSecrets<T>(value: T, isSecret: SecretTest): T {
  const mask = (node: unknown, parent: string): unknown => {
    if (Array.isArray(node)) return node.map((item) => mask(item, parent));
    if (!isObject(node)) return node;
    const field = ([key, child]: [string, unknown]): [string, unknown] => {
      const isSet = child !== null && child !== undefined && child !== "";
      return [key, isSet && isSecret(key, node, parent) ? MASK : mask(child, key)];
    };
    return Object.fromEntries(Object.entries(node).map(field));
  };
  return mask(value, "") as T;
}
