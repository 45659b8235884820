import { HOST } from "./loopback.js";

export interface KeyPair {
  key: string;
  cert: string;
}

const DAY_MS = 86_400_000;

/** Makes a self-signed certificate on first use: making an RSA key takes longer than the rest of the start. */
export function lazyKeyPair(): () => Promise<KeyPair> {
  let keyPair: Promise<KeyPair> | undefined;
  return () => {
    keyPair ??= generateKeyPair();
    return keyPair;
  };
}

async function generateKeyPair(): Promise<KeyPair> {
  const { generate } = await import("selfsigned");
  const pems = await generate([{ name: "commonName", value: "tlex sandbox" }], {
    keySize: 2048,
    algorithm: "sha256",
    notBeforeDate: new Date(Date.now() - DAY_MS),
    notAfterDate: new Date(Date.now() + 365 * DAY_MS),
    extensions: [
      { name: "basicConstraints", cA: false, critical: true },
      { name: "extKeyUsage", serverAuth: true },
      {
        name: "subjectAltName",
        altNames: [
          { type: 2, value: "localhost" },
          { type: 7, ip: HOST },
        ],
      },
    ],
  });
  return { key: pems.private, cert: pems.cert };
}
