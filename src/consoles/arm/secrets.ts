import type { SecretTest } from "../../kit/output/mask.js";
import { type JsonObject, tryJson } from "../../kit/values/json.js";
import { secretsIn } from "../core/call.js";

const SECRET_NAME = /(password|token|secret|storepass|community|connectionString|productKey)$|^(license|raw)$/i;
const SIGN_ON_URL = /^https?:\S*token\w*=/i;
// The entity comes by name or by its number in the enumeration.
const PASSWORD_ENTITY = { name: "USER_CREDENTIALS_PASSWORD", number: 8 };

export const isSecret: SecretTest = (key, holder, parent) => {
  const value = holder[key];
  if (/value$|^manipulationsList$/i.test(key) && concernsPassword(holder)) return true;
  if (typeof value === "object" || typeof value === "boolean") return false;
  if (SECRET_NAME.test(key) || SIGN_ON_URL.test(String(value))) return true;
  // Any parameter of a web service may be a credential, so all are masked.
  return /^value$/i.test(key) && (/^params$/i.test(parent) || (isJournalEntry(holder) && mayHoldSecret(String(value))));
};

function concernsPassword(holder: JsonObject): boolean {
  return Object.values(holder).includes(PASSWORD_ENTITY.name) || holder.manipulatedEntity === PASSWORD_ENTITY.number;
}

function isJournalEntry(holder: JsonObject): boolean {
  return Object.keys(holder).some((key) => /^(createDate|action|actionDescription)$/i.test(key));
}

/** A journal entry quotes the body of an old request as text. Text that is not JSON is taken to hold a secret. */
function mayHoldSecret(text: string): boolean {
  const body = tryJson(text);
  return typeof body !== "object" || secretsIn(body, isSecret).length > 0;
}
