import { expect, it } from "vitest";
import { cleanSecret, readSecretFile, runSecretCommand } from "../../src/kit/profiles/secret.js";
import { fileWith } from "../support/sandbox.js";

const TLEX = { envPrefix: "TLEX", secretName: "token" };
const ARM = { envPrefix: "TLEX_ARM", secretName: "password" };
const TOKEN = "cNjf5zQV_v51-x";
const CREATED = JSON.stringify({ uuid: "1040b7e5", token: TOKEN, authorization: "c6fb449f" }, null, 2);

it.each([
  `'${TOKEN}'`,
  `TLEX_TOKEN=${TOKEN}`,
  `# acceptance\r\nTLEX_URL=https://x.invalid\r\nOTHER_TOKEN=other\r\nTLEX_TOKEN = "${TOKEN}" # mine\r\n`,
  `TLEX_TOKEN=old\nexport TLEX_TOKEN='${TOKEN}'`,
  `$env:TLEX_TOKEN = "${TOKEN}"`,
  `set "TLEX_TOKEN=${TOKEN}"`,
  `set -gx TLEX_TOKEN ${TOKEN}`,
  `Environment=TLEX_TOKEN=${TOKEN}`,
  CREATED,
  `[${CREATED}]`,
])("finds the token in %j", async (text) => {
  expect(await readSecretFile(fileWith(Buffer.from(`\ufeff${text}`, "utf16le")), TLEX)).toBe(TOKEN);
});

it.each([
  [`OTHER_TOKEN=${TOKEN}`, "TLEX_TOKEN is not among them"],
  [`token=${TOKEN}`, "TLEX_TOKEN is not among them"],
  ["TLEX_TOKEN=", "is empty"],
  [`{"secret":"${TOKEN}"}`, 'without a "token" field'],
  [`[${CREATED},${CREATED}]`, "a JSON list of 2 items"],
  [CREATED.slice(0, -1), "not valid JSON"],
  ['{"token":"********"}', "is masked"],
])("refuses %j and names the cause, without quoting it", (text, cause) => {
  expect(() => cleanSecret(text, TLEX, "a file")).toThrow(new RegExp(`^(?!.*${TOKEN}).*${cause}`));
});

it("keeps the padding of a token, and a password that only looks like a setting or JSON", () => {
  expect(cleanSecret("AB_CD==\n", TLEX, "a file")).toBe("AB_CD==");
  expect(
    ["A_B=c\n", '{"token":"x"}', "TLEX_ARM_PASSWORD='a b'"].map((text) => cleanSecret(text, ARM, "a file")),
  ).toEqual(["A_B=c", '{"token":"x"}', "a b"]);
});

it("reads the whole output of a command that prints JSON, and otherwise its first line", async () => {
  const printing = (text) => runSecretCommand(`cat ${fileWith(text)}`, TLEX);
  expect([await printing(CREATED), await printing(`${TOKEN}\nTLEX_TOKEN=old\n`)]).toEqual([TOKEN, TOKEN]);
});
