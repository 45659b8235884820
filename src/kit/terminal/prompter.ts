import { CancelledError, NotFoundError, UsageError } from "../errors.js";
import { printable } from "../values/text.js";
import type { Io } from "./io.js";

export interface Choice<T> {
  label: string;
  value: T;
  /** Where several can be picked, it starts as one of them. */
  ticked?: boolean;
}

export interface Question {
  message: string;
  /** The error when nobody is there to ask: it says how to give the answer instead. */
  otherwise: UsageError;
}

interface PromptStreams {
  input: NodeJS.ReadableStream;
  output: NodeJS.WritableStream;
  signal: AbortSignal;
}

/** Asks on stderr, and only when a person can answer: with no terminal, nothing ever waits. */
export class Prompter {
  readonly interactive: boolean;

  constructor(
    private readonly io: Io,
    private readonly flags: { input: boolean; yes: boolean },
  ) {
    this.interactive = flags.input && io.stderr.isTTY === true && io.stdin.isTTY === true;
  }

  text(question: Question, options: { default?: string; check?: (text: string) => unknown } = {}): Promise<string> {
    const validate = (text: string): string | true => {
      try {
        options.check?.(text);
        return true;
      } catch (error) {
        if (error instanceof UsageError) return printable(error.message);
        throw error;
      }
    };
    return this.#ask(question, async (message, streams) => {
      const { input } = await import("@inquirer/prompts");
      return (await input({ message, default: options.default, required: true, validate }, streams)).trim();
    });
  }

  secret(question: Question): Promise<string> {
    return this.#ask(question, async (message, streams) => {
      const { password } = await import("@inquirer/prompts");
      return password({ message, mask: "*", validate: (text) => text !== "" || "Type or paste it" }, streams);
    });
  }

  /** Returns only on a yes, which `--yes` gives beforehand. `action` is like "Delete token X". */
  async confirm(action: string, consequence?: string): Promise<void> {
    if (this.flags.yes) return;
    const otherwise = new UsageError(`Confirmation needed: ${action}${consequence ? `. ${consequence}` : ""}`, {
      code: "confirmation_needed",
      hint: "There is no terminal to ask on. Pass --yes to go ahead.",
    });
    const question = { message: consequence ? `${consequence} ${action}?` : `${action}?`, otherwise };
    const agreed = await this.#ask(question, async (message, streams) => {
      const { confirm } = await import("@inquirer/prompts");
      return confirm({ message, default: false }, streams);
    });
    if (!agreed) throw new CancelledError("Cancelled: nothing was changed");
  }

  /** One of the choices, which are loaded only when there is somebody to pick. */
  pick<T>(question: Question, load: () => Promise<readonly Choice<T>[]>): Promise<T> {
    return this.#ask(question, async (message, streams) => {
      const [{ search }, { matching }] = await Promise.all([import("@inquirer/prompts"), import("./multi-search.js")]);
      const choices = await loadChoices(question, load);
      const source = (term = ""): { name: string; value: T }[] =>
        matching(choices, term).map(({ label, value }) => ({ name: label, value }));
      return search({ message, source, pageSize: 12 }, streams);
    });
  }

  /** One or more of the choices. */
  pickMany<T>(question: Question, load: () => Promise<readonly Choice<T>[]>): Promise<T[]> {
    return this.#ask(question, async (message, streams) => {
      const { multiSearch } = await import("./multi-search.js");
      const choices = await loadChoices(question, load);
      const picked = new Set(await multiSearch({ message, choices }, streams));
      return choices.filter((choice) => picked.has(choice)).map(({ value }) => value);
    });
  }

  async #ask<T>(question: Question, prompt: (message: string, streams: PromptStreams) => Promise<T>): Promise<T> {
    if (!this.interactive) throw question.otherwise;
    const { stdin, stderr } = this.io;
    // Left alone, a prompt whose input ends never settles, and the process exits with 0.
    const ended = new AbortController();
    const onEnd = (): void => ended.abort();
    const onKey = (character: string | undefined): void => void (character === "\x04" && onEnd());
    stdin.on("end", onEnd).on("keypress", onKey);
    try {
      return await prompt(printable(question.message), { input: stdin, output: stderr, signal: ended.signal });
    } catch (error) {
      const cancelled = error instanceof Error && ["ExitPromptError", "AbortPromptError"].includes(error.name);
      throw cancelled ? new CancelledError() : error;
    } finally {
      stdin.off("end", onEnd).off("keypress", onKey);
    }
  }
}

async function loadChoices<T>(question: Question, load: () => Promise<readonly Choice<T>[]>): Promise<Choice<T>[]> {
  const choices = await load();
  if (choices.length === 0) throw new NotFoundError(`${question.message} There is none to choose from`);
  return choices.map((choice) => ({ ...choice, label: printable(choice.label) }));
}
