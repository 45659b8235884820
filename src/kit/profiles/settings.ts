import { AuthError, errorMessage } from "../errors.js";
import { parseBaseUrl, requireEncryption } from "../http/address.js";
import { parsePin } from "../http/pin.js";
import { readCertificates } from "../http/trust.js";
import type { InputFile } from "../input/read.js";
import { notGiven, type Product, variableName } from "../product.js";
import type { Notices } from "../terminal/notices.js";
import type { Prompter } from "../terminal/prompter.js";
import { cleanSecret, readSecretFile, runSecretCommand } from "./secret.js";
import type { Profile, ProfileStore } from "./store.js";

/** Where to connect and as whom. */
export interface Settings {
  url: string;
  secret: string;
  /** Where the secret came from, in words: a variable, a file, a profile. */
  secretOrigin: string;
  /** The profile that these settings come from, if any. */
  profile?: NamedProfile;
  /** The certificates of the CA file, as PEM. */
  ca?: string;
  /** The fingerprint of the only certificate that the API may present. */
  pin?: string;
  /** The product's own settings. */
  extra: Readonly<Record<string, string | undefined>>;
}

export interface NamedProfile extends Profile {
  name: string;
}

/** The parts of a context that settings are read from. */
export interface SettingSources {
  product: Product;
  profiles: ProfileStore;
  log: Notices;
  prompt: Prompter;
  /** The value of a setting's flag, or else of its variable. */
  given(setting: string): string | undefined;
  flag(name: string): unknown;
  stdin: NonNullable<InputFile["stdin"]>;
}

/** A flag overrides a variable, which overrides the profile. A profile is used only for the URL that it stores. */
export async function resolveSettings(sources: SettingSources): Promise<Settings> {
  const { product } = sources;
  const typedUrl = sources.given("url");
  const givenUrl = typedUrl === undefined ? undefined : parseBaseUrl(typedUrl, product.basePath);
  const given = await givenSecret(sources);
  const chosen = await chosenProfile(sources, givenUrl !== undefined && given !== undefined);
  const url = givenUrl ?? chosen?.url;
  if (url === undefined) throw missing(product, "No URL is set, and there is no default host");
  const profile = chosen?.url === url ? chosen : undefined;
  requireEncryption(url, sources.flag("allowHttp") === true || profile?.allowHttp);

  const credential = given ?? (profile && (await profileSecret(profile, product)));
  if (!credential) {
    const why = chosen && !profile ? `: the one in profile ${chosen.name} goes only to ${chosen.url}` : "";
    throw missing(product, `No ${product.secretName} is set for ${url}${why}`);
  }
  if (chosen && !profile && sources.given("profile") !== undefined) {
    sources.log.warn(`Profile ${chosen.name} is not used: it is for ${chosen.url}, and the URL is set to ${url}.`);
  } else if (
    given &&
    sources.flag("profile") !== undefined &&
    sources.flag(`${product.secretName}File`) === undefined
  ) {
    sources.log.warn(`${given.secretOrigin} is set, and is used instead of the profile's ${product.secretName}.`);
  }
  return { url, ...credential, profile, ...(await otherSettings(sources, profile)) };
}

/** Reads the settings other than the URL and the secret. */
export async function otherSettings(
  sources: SettingSources,
  profile?: Profile,
): Promise<Pick<Settings, "ca" | "pin" | "extra">> {
  const caFile = sources.given("caFile") ?? profile?.caFile;
  const extra = sources.product.extraSettings.map((name) => [name, sources.given(name) ?? profile?.settings?.[name]]);
  const pin = sources.given("pin") ?? profile?.pin;
  return {
    ca: caFile === undefined ? undefined : await readCertificates(caFile),
    pin: pin === undefined ? undefined : parsePin(pin),
    extra: Object.fromEntries(extra),
  };
}

type Credential = Pick<Settings, "secret" | "secretOrigin">;

/** Reads the secret from `--token-file` or `--password-file`, or else from its variable. */
export async function givenSecret(sources: SettingSources): Promise<Credential | undefined> {
  const name = sources.product.secretName;
  const file = sources.flag(`${name}File`);
  // A secret that is typed on stdin would show on the terminal, so a prompt hides it.
  if (file === "-" && sources.prompt.interactive) return askSecret(sources);
  if (typeof file === "string") {
    return {
      secret: await readSecretFile(file, sources.product, sources.stdin),
      secretOrigin: file === "-" ? "stdin" : file,
    };
  }
  const text = sources.given(name);
  const secretOrigin = variableName(sources.product, name);
  return text === undefined ? undefined : { secret: cleanSecret(text, sources.product, secretOrigin), secretOrigin };
}

export async function askSecret({ product, prompt }: SettingSources): Promise<Credential> {
  const name = product.secretName;
  const otherwise = notGiven(product, name, `--${name}-file`, name);
  const typed = await prompt.secret({ message: name === "token" ? "Token:" : "Password:", otherwise });
  return { secret: cleanSecret(typed, product, "the prompt"), secretOrigin: "the prompt" };
}

async function profileSecret(profile: NamedProfile, product: Product): Promise<Credential | undefined> {
  const secret = profile.secretCommand ? await runSecretCommand(profile.secretCommand, product) : profile.secret;
  return secret ? { secret, secretOrigin: `profile ${profile.name}` } : undefined;
}

async function chosenProfile(sources: SettingSources, canDoWithout: boolean): Promise<NamedProfile | undefined> {
  const asked = sources.given("profile");
  try {
    const stored = await sources.profiles.read();
    const name = asked ?? stored.current;
    return name === undefined ? undefined : { ...sources.profiles.require(stored, name), name };
  } catch (error) {
    if (asked !== undefined || !canDoWithout) throw error;
    sources.log.warn(errorMessage(error));
    return undefined;
  }
}

function missing(product: Product, message: string): AuthError {
  const variables = ["url", ...product.extraSettings.filter((name) => name === "user"), product.secretName].map(
    (name) => variableName(product, name),
  );
  return new AuthError(message, {
    code: "no_credentials",
    hint: `Run "${product.name} login", or set ${variables.slice(0, -1).join(", ")} and ${variables.at(-1)}.`,
  });
}
