import { emitKeypressEvents, type Key } from "node:readline";
import { cut } from "../../kit/output/width.js";
import { type Io, widthOf } from "../../kit/terminal/io.js";

// The alternate screen, no cursor, and no wrapping of a line that a resize made too long.
const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l";
const LEAVE = "\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l";
// A terminal that knows these shows a frame all at once.
const BEGIN_FRAME = "\x1b[?2026h";
const END_FRAME = "\x1b[?2026l";

interface ScreenHandlers {
  onKey(key: string): void;
  onInterrupt(): void;
  /** Called when the screen must be drawn again, as after a resize. */
  onDamage(): void;
}

/** Takes over the whole terminal until `close`, and restores it however the process ends. */
export class Screen {
  #shown: string[] = [];
  #isOpen = false;

  /** Without `hasKeys`, stdin is left to whoever reads it. */
  constructor(
    private readonly io: Io,
    private readonly hasKeys: boolean,
    private readonly handlers: ScreenHandlers,
  ) {}

  get width(): number {
    return widthOf(this.io.stdout);
  }

  get height(): number {
    return this.io.stdout.rows || 24;
  }

  open(): void {
    const { stdin, stdout } = this.io;
    this.#isOpen = true;
    process.on("exit", this.close).on("SIGTSTP", this.#suspend).on("SIGQUIT", this.handlers.onInterrupt);
    stdout.on("resize", this.#repaint).write(ENTER);
    this.#shown = [];
    if (!this.hasKeys) return;
    emitKeypressEvents(stdin);
    // A terminal that hangs up fails the read, and SIGHUP ends the run.
    stdin.on("error", ignore).on("keypress", this.#onKeypress).setRawMode(true).resume();
  }

  readonly close = (): void => {
    if (!this.#isOpen) return;
    const { stdin, stdout } = this.io;
    this.#isOpen = false;
    process.off("exit", this.close).off("SIGTSTP", this.#suspend).off("SIGQUIT", this.handlers.onInterrupt);
    stdout.off("resize", this.#repaint).write(LEAVE);
    if (this.hasKeys) stdin.off("keypress", this.#onKeypress).setRawMode(false).pause().off("error", ignore);
  };

  /** Writes the lines that changed. A terminal that has not taken the last frame yet misses this one. */
  paint(lines: readonly string[]): void {
    const { stdout } = this.io;
    if (!this.#isOpen || stdout.writableLength > 0) return;
    let changes = "";
    for (let row = 0; row < this.height; row++) {
      const line = lines[row] ?? "";
      if (line === this.#shown[row]) continue;
      this.#shown[row] = line;
      // Writing over the old line and clearing what is left never shows a blank. The last column stays free for that.
      changes += `\x1b[${row + 1};1H${cut(line, this.width - 1)}\x1b[K`;
    }
    if (changes) stdout.write(BEGIN_FRAME + changes + END_FRAME);
  }

  readonly #repaint = (): void => {
    this.#shown = [];
    this.handlers.onDamage();
  };

  /** Handles Ctrl-Z. With no listener left the signal stops the process, and this method continues after `fg`. */
  readonly #suspend = (): void => {
    this.close();
    process.kill(process.pid, "SIGTSTP");
    this.open();
    this.#repaint();
  };

  readonly #onKeypress = (text: string | undefined, { name, ctrl }: Key): void => {
    if (!ctrl) this.handlers.onKey(text && /^\P{Cc}$/u.test(text) ? text : (name ?? ""));
    else if (name === "c") this.handlers.onInterrupt();
    else if (name === "l") this.#repaint();
    else if (name === "z" && process.platform !== "win32") this.#suspend();
  };
}

function ignore(): void {}
