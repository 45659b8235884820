import { UsageError } from "./errors.js";
import type { HttpOptions } from "./http/client.js";
import { Output, type OutputFlags } from "./output/output.js";
import { type Product, variableName } from "./product.js";
import type { SettingSources, Settings } from "./profiles/settings.js";
import { ProfileStore } from "./profiles/store.js";
import { watchInterrupts } from "./terminal/interrupt.js";
import { type ColorMode, type Io, paletteFor, stopBlocking } from "./terminal/io.js";
import { Notices } from "./terminal/notices.js";
import { Prompter } from "./terminal/prompter.js";
import { onAbort } from "./timers.js";

const STALLED_READER_MS = 300;

export interface GlobalFlags extends OutputFlags {
  timeout?: number;
  verbose?: boolean;
  yes?: boolean;
  input?: boolean;
  color?: ColorMode | false;
  [productFlag: string]: unknown;
}

/** Everything outside itself that a command may use. Each part is made on first use, after the flags are parsed. */
export class Context implements SettingSources {
  flags: GlobalFlags = {};
  /** A command sets this when it finishes normally but must not exit with 0, as when a check finds problems. */
  exitCode = 0;
  readonly #cleanups: (() => unknown)[] = [];
  #log: Notices | undefined;
  #out: Output | undefined;
  #settings: Promise<Settings> | undefined;
  #interrupted: AbortSignal | undefined;
  #stdinReader: string | undefined;

  constructor(
    readonly product: Product,
    readonly io: Io,
  ) {}

  get log(): Notices {
    const { quiet = false, verbose = false } = this.flags;
    this.#log ??= new Notices(this.io.stderr, this.palette(this.io.stderr), { quiet, verbose });
    return this.#log;
  }

  get out(): Output {
    this.#out ??= new Output(this.io.stdout, this.palette(this.io.stdout), this.flags, this.product.isSecret, this.log);
    return this.#out;
  }

  get prompt(): Prompter {
    const { input = true, yes = false } = this.flags;
    return new Prompter(this.io, { input: input && this.#stdinReader === undefined, yes });
  }

  get profiles(): ProfileStore {
    return new ProfileStore(this.product.name, this.io.env);
  }

  palette(stream: NodeJS.WriteStream): ReturnType<typeof paletteFor> {
    return paletteFor(stream, this.io.env, this.flags.color === false ? "never" : (this.flags.color ?? "auto"));
  }

  flag(name: string): unknown {
    return this.flags[name];
  }

  given(setting: string): string | undefined {
    const flag = this.flags[setting];
    return typeof flag === "string" ? flag : this.io.env[variableName(this.product, setting)] || undefined;
  }

  /** Returns stdin, and throws if it was handed out before. `what` names the data to be read, for messages. */
  readonly stdin = (what: string): NodeJS.ReadStream => {
    if (this.#stdinReader !== undefined) {
      throw new UsageError(`Both ${this.#stdinReader} and ${what} would be read from stdin`, {
        hint: "Put one in a file.",
      });
    }
    this.#stdinReader = what;
    if (this.io.stdin.isTTY) this.log.status(`Reading ${what} from the keyboard. End with Ctrl-D.`);
    this.defer(() => this.io.stdin.destroy());
    return this.io.stdin;
  };

  settings(): Promise<Settings> {
    this.#settings ??= this.loadSettings().then((settings) => {
      this.log.protect(settings.secret);
      return settings;
    });
    return this.#settings;
  }

  protected async loadSettings(): Promise<Settings> {
    return (await import("./profiles/settings.js")).resolveSettings(this);
  }

  httpOptions({ ca, pin }: Pick<Settings, "ca" | "pin">): HttpOptions {
    return {
      ca,
      pin,
      env: this.io.env,
      timeoutMs: this.flags.timeout,
      trace: (line) => this.log.trace(line),
      whileWaiting: (text, work) => this.log.spin(text, work),
    };
  }

  /** Prepares for a command that runs until it is stopped. The returned signal aborts on Ctrl-C or SIGTERM. */
  runUntilInterrupted(): AbortSignal {
    stopBlocking(this.io.stdout);
    stopBlocking(this.io.stderr);
    if (!this.#interrupted) {
      this.#interrupted = watchInterrupts();
      onAbort(this.#interrupted, () => this.#tellOfStalledReader());
    }
    return this.#interrupted;
  }

  /** Says why the command has not ended yet, if its output stays unread after Ctrl-C. */
  #tellOfStalledReader(): void {
    const timer = setInterval(() => {
      if (!(this.io.stdout.writableLength > 0)) return;
      clearInterval(timer);
      this.log.warn("Waiting for the reader to take the rest of the output. Press Ctrl-C again to quit without it.");
    }, STALLED_READER_MS).unref();
  }

  /** Registers a cleanup that runs however the command ends. Cleanups run in reverse order. */
  defer(cleanup: () => unknown): void {
    this.#cleanups.push(cleanup);
  }

  async close(): Promise<void> {
    for (let cleanup = this.#cleanups.pop(); cleanup; cleanup = this.#cleanups.pop()) await cleanup();
  }
}
