import { loadJq } from "jq-wasm/inline";

export interface JqRun {
  stdout: string;
  stderr: string;
  exitCode: number;
}

/** Runs jq itself, as `jq -rc`, on any number of JSON documents. */
export type JqEngine = (json: Buffer, expression: string) => JqRun;

type Transfer = (fd: number, vectors: number, count: number, result: number) => number;

/** The imports of the pinned jq-wasm build. Its minifier named WASI's `fd_read` h, and `fd_write` d. */
type Imports = { a: { h: Transfer; d: Transfer } };
type Instantiate = (code: unknown, imports: Imports) => Promise<{ instance: { exports: object } }>;
type Memory = { buffer: ArrayBuffer };

declare const WebAssembly: { instantiate: Instantiate; Memory: new () => Memory };

const STDOUT = 1;

/**
 * jq-wasm moves jq's input and output with one function call for each byte, which takes longer than jq's own work, and
 * it trims the output. So its two transfer functions are replaced while it loads.
 */
export async function loadEngine(): Promise<JqEngine> {
  const pipes = new Pipes();
  const { instantiate } = WebAssembly;
  WebAssembly.instantiate = async (code, imports) => {
    if (!imports?.a?.h) return instantiate(code, imports);
    const loaded = await instantiate(code, pipes.plugInto(imports));
    pipes.memory =
      Object.values(loaded.instance.exports).find((each) => each instanceof WebAssembly.Memory) ?? pipes.memory;
    return loaded;
  };
  const jq = await loadJq().finally(() => {
    WebAssembly.instantiate = instantiate;
  });
  return (json, expression) => {
    pipes.input = json;
    // The space keeps an expression such as `-.x` from being read as an option.
    const { stderr, exitCode } = jq.raw(" ", ` ${expression}`, ["-r", "-c"]);
    return { stdout: Buffer.concat(pipes.output.splice(0)).toString(), stderr, exitCode };
  };
}

class Pipes {
  memory: Memory = { buffer: new ArrayBuffer(0) };
  input: Buffer = Buffer.alloc(0);
  readonly output: Buffer[] = [];

  plugInto({ a: system }: Imports): Imports {
    const read = this.#transfer((room) => {
      const size = this.input.copy(room);
      this.input = this.input.subarray(size);
      return size;
    });
    const write = this.#transfer((bytes) => {
      this.output.push(Buffer.from(bytes));
      return bytes.length;
    });
    return { a: { ...system, h: read, d: (fd, ...rest) => (fd === STDOUT ? write : system.d)(fd, ...rest) } };
  }

  /** A WASI call that hands each (pointer, length) pair to `move`, and stores how many bytes were moved. */
  #transfer(move: (bytes: Buffer) => number): Transfer {
    return (_, vectors, count, result) => {
      const heap = Buffer.from(this.memory.buffer);
      let total = 0;
      for (let at = vectors; at < vectors + 8 * count; at += 8) {
        const start = heap.readUInt32LE(at);
        total += move(heap.subarray(start, start + heap.readUInt32LE(at + 4)));
      }
      heap.writeUInt32LE(total, result);
      return 0;
    };
  }
}
