import { InputError } from "../input/error.ts";

const NEWLINE = 10;
const SPACE = 32;
const NO_BREAK_SPACE = 160;

/** Reads text word by word, and knows its line for errors. */
export class Words {
  line = 1;
  private at = 0;
  private readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  /** How many characters are left. */
  get remaining(): number {
    return this.text.length - this.at;
  }

  /** The next word, or "" at the end of the text. */
  next(): string {
    for (;;) {
      const word = this.nextOnLine();
      if (word || this.remaining <= 0) return word;
      this.at++;
      this.line++;
    }
  }

  /** The next word, or "" at the end of the line. */
  nextOnLine(): string {
    const { text } = this;
    let { at } = this;
    while (isSpace(text.charCodeAt(at)) && text.charCodeAt(at) !== NEWLINE) at++;
    const start = at;
    while (at < text.length && !isSpace(text.charCodeAt(at))) at++;
    this.at = at;
    return text.slice(start, at);
  }

  /** The words that are left on the line. */
  restOfLine(): string[] {
    const words: string[] = [];
    for (let word = this.nextOnLine(); word; word = this.nextOnLine()) words.push(word);
    return words;
  }

  skipLine(): void {
    const end = this.text.indexOf("\n", this.at);
    this.at = end < 0 ? this.text.length : end;
  }

  /** A word as a finite number. `what` names it for the error. */
  finite(what: string, word = this.next()): number {
    const value = Number(word);
    if (word && Number.isFinite(value)) return value;
    if (!word && this.remaining <= 0) this.fail(`the file is truncated: it ends before ${what}`);
    if (!word) this.fail(`the line ends before ${what}`);
    const hint = /^[-+]?\d+,\d/.test(word) ? "; write decimals with a point" : "";
    return this.fail(`${what} must be a finite number, but is "${word.slice(0, 40)}"${hint}`);
  }

  fail(cause: string): never {
    throw new InputError(cause, { line: this.line });
  }
}

function isSpace(code: number): boolean {
  return code <= SPACE || code === NO_BREAK_SPACE;
}
