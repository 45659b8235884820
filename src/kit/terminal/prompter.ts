import { CancelledError, NotFoundError, UsageError } from "../errors.js";
import { printable } from "../values/text.js";
import type { Io } from "./io.js";

export interface Choice<T> {
  label: string;
  value: T;
  /** Whether the choice starts ticked, in a list where several can be picked. */
  ticked?: boolean;
}

export interface Question {
  message: string;
  /** The error to throw when there is no terminal. It should say how to give the answer instead. */
  otherwise: UsageError;
}

interface PromptStreams {
  input: NodeJS.ReadableStream;
  output: NodeJS.WritableStream;
  signal: AbortSignal;
}

/** Asks questions on stderr. Without a terminal it throws instead, so that a script never hangs on a question. */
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

  /** Returns if the user agrees or passed `--yes`, and throws otherwise. `action` reads like "Delete token X". */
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

  /** Asks for one of the choices. They are loaded only if there is a terminal to ask on. */
  pick<T>(question: Question, load: () => Promise<readonly Choice<T>[]>): Promise<T> {
    return this.#ask(question, async (message, streams) => {
      const [{ search }, { matching }] = await Promise.all([import("@inquirer/prompts"), import("./multi-search.js")]);
      const choices = await loadChoices(question, load);
      const source = (term = ""): { name: string; value: T }[] =>
        matching(choices, term).map(({ label, value }) => ({ name: label, value }));
      return search({ message, source, pageSize: 12 }, streams);
    });
  }

  /** Asks for one or more of the choices. */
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
    // Inquirer never settles a prompt whose input ends, and the process would exit with 0. So that cancels the prompt.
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
