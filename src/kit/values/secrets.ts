export const MASK = "********";

// Shorter ones would mask ordinary words.
const SHORTEST_SECRET = 6;

/** The text with the secret masked, as it is and as a URL would hold it. */
export function maskIn(text: string, secret: string): string {
  return secret.length < SHORTEST_SECRET
    ? text
    : text.replaceAll(secret, MASK).replaceAll(encodeURIComponent(secret), MASK);
}
