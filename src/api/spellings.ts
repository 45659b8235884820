/** The vendor's OpenAPI file spells these fields differently from its specification. */
const SPELLINGS = { role: "roleName", domain: "domainName", account: "accountUuid" } as const;

/** Adds the specification's name for each field that came under the other one. What the service sent is kept. */
export function withUsualNames<T extends object>(resource: T): T {
  const added = Object.entries(SPELLINGS).flatMap(([usual, other]) => {
    const value: unknown = Reflect.get(resource, other);
    return typeof value === "string" ? [[usual, Reflect.get(resource, usual) ?? value]] : [];
  });
  return { ...resource, ...Object.fromEntries(added) };
}
