/** The part of saxen that we use. The package has no types of its own. */
declare module "saxen" {
  type Decode = (text: string) => string;
  type Context = () => { line: number };

  export class Parser {
    on(event: "openTag", listener: (name: string, attributes: unknown, decode: Decode, isEmpty: boolean) => void): this;
    on(event: "closeTag", listener: () => void): this;
    on(event: "text" | "attention", listener: (text: string, decode: Decode) => void): this;
    on(event: "cdata", listener: (text: string) => void): this;
    on(event: "error", listener: (error: Error, context: Context) => void): this;
    parse(xml: string): void;
    stop(): void;
  }
}
