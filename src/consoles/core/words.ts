/** `peerCon` and `granted_users` as they are typed: `peer-con`, `granted-users`. */
export function kebabCase(name: string): string {
  return name
    .replace(/([a-z])([A-Z])/g, "$1-$2")
    .replace(/[_ /]/g, "-")
    .toLowerCase();
}

export function withArticle(noun: string): string {
  return `${/^([aeio]|NTP|SNMP)/.test(noun) ? "an" : "a"} ${noun}`;
}

export function pluralOf(noun: string): string {
  return `${noun.replace(/y$/, "ie")}s`;
}

/** Turns "Lock node 12" into "lock node 12", to go inside a sentence. */
export function uncapitalised(phrase: string): string {
  return phrase.charAt(0).toLowerCase() + phrase.slice(1);
}

/** Turns "Lock node 12" into "Locked node 12". The summary of every change starts with a regular verb. */
export function inThePast(phrase: string): string {
  return phrase.replace(/e? /, "ed ");
}
