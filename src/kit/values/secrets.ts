export const MASK = "********";

// Masking a secret shorter than this would mask ordinary words too.
const SHORTEST_SECRET = 6;

/** Masks the secret in the text, both as it is and URL-encoded. */
export function maskIn(text: string, secret: string): string {
  return secret.length < SHORTEST_SECRET
    ? text
    : text.replaceAll(secret, MASK).replaceAll(encodeURIComponent(secret), MASK);
}
