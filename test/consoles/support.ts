import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type RunOptions, run, scratch } from "../support/cli.js";
import { serve } from "../support/http.js";
import { terminal } from "../support/terminal.js";
import { AZURE_TOKEN, armAppliance, fudoAppliance, PASSWORD } from "./appliances.js";

const FILES = {
  "password.txt": `${PASSWORD}\n`,
  "token.txt": `${AZURE_TOKEN}\n`,
  "secret.txt": "a-new-secret\n",
  "body.json": '{"name":"example"}',
  "keystore.jks": Buffer.from([0xfe, 0xed, 0xfe, 0xed, 0, 2]),
  "reply.pem": "signed",
};

/** A mock appliance, a folder with the files that examples name, and ways to run the built command on them. */
async function setUp(system: string, user: string, appliance) {
  const { url, requests } = await serve(appliance);
  const cwd = scratch();
  for (const [name, content] of Object.entries(FILES)) writeFileSync(join(cwd, name), content);
  const prefix = `TLEX_${system.toUpperCase()}`;
  const env = {
    TLEX_CONFIG_DIR: scratch(),
    [`${prefix}_URL`]: url,
    [`${prefix}_USER`]: user,
    [`${prefix}_PASSWORD`]: PASSWORD,
  };
  const words = (line) => (typeof line === "string" ? line.split(" ") : line);
  const options = (more: RunOptions) => ({ program: `tlex-${system}`, cwd, ...more, env: { ...env, ...more.env } });
  return {
    url,
    cwd,
    env,
    requests,
    /** Each request but the logins as `METHOD path?query body`, decoded and without the session id. */
    sent: () =>
      requests
        .filter(({ path }) => !path.includes("/login"))
        .map(({ method, target, body }) => {
          const shown = target.replace(/^\/\w+\/\w+/, "").replace(/[?&]sessionid=\w+/, "");
          return `${method} ${decodeURIComponent(shown)} ${body}`.trim();
        }),
    run: (line, more: RunOptions = {}) => run(words(line), options(more)),
    terminal: (line) => terminal(words(line), { ...options({}), cols: 120 }),
  };
}

export const arm = (replies?) => setUp("arm", "Operator", armAppliance(replies));
export const fudo = (replies?) => setUp("fudo", "admin", fudoAppliance(replies));
