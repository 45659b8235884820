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

/** "Lock node 12" as it follows "Cannot". */
export function uncapitalised(phrase: string): string {
  return phrase.charAt(0).toLowerCase() + phrase.slice(1);
}

/** "Lock node 12" once it is done. The tables start what changes something with a regular verb. */
export function inThePast(phrase: string): string {
  return phrase.replace(/e? /, "ed ");
}
