const MAX_LINE = 4096;

/**
 * Parses what ffmpeg logs about its input. The log itself is never shown, as it may quote the file.
 */
export class FfmpegLog {
  /** The input's tags, by upper-case name. The first of each name wins. */
  readonly tags = new Map<string, string>();
  seconds: number | null = null;
  /** Whether ffmpeg met data that it could not decode. */
  damaged = false;
  /** Whether the input has no audio stream. */
  silent = false;
  ambisonic = false;
  /** Resolves once ffmpeg has finished describing the input. */
  readonly described: Promise<void>;
  readonly ended: Promise<void>;
  readonly #described = Promise.withResolvers<void>();
  #section: "input" | "chapter" | "output" = "input";

  constructor(stderr: ReadableStream<Uint8Array>) {
    this.described = this.#described.promise;
    this.ended = this.#follow(stderr).finally(this.#described.resolve);
  }

  async #follow(stderr: ReadableStream<Uint8Array>): Promise<void> {
    const decoder = new TextDecoder();
    let unfinished = "";
    for await (const chunk of stderr) {
      const lines = (unfinished + decoder.decode(chunk, { stream: true })).split(/\r?\n/);
      unfinished = lines.pop()!.slice(0, MAX_LINE);
      for (const line of lines) this.#note(line);
    }
  }

  #note(line: string): void {
    const [, level, text = ""] = /^(?:\[[^\]]* @ [^\]]*\] )*\[(\w+)\] (.*)$/.exec(line) ?? [];
    if (level === "fatal" && text.includes("matches no streams")) this.silent = true;
    else if (level === "error" && this.#section === "output") this.damaged = true;
    else if (level === "warning" && /corrupt|truncat/i.test(text)) this.damaged = true;
    if (level !== "info" || this.#section === "output") return;

    const duration = /^ {2}Duration: (\d+):(\d+):([\d.]+)/.exec(text);
    const tag = /^ {4,}(\w+) *: (.*)$/.exec(text);
    if (/^(Stream mapping|Output #)/.test(text)) {
      this.#section = "output";
      this.#described.resolve();
    } else if (duration) {
      this.seconds = duration.slice(1).reduce((sum, part) => sum * 60 + Number(part), 0);
    } else if (/^ +(Chapter|Stream) #/.test(text)) {
      this.ambisonic ||= /: Audio: .* Hz, ambisonic \d/.test(text);
      this.#section = /: Audio: /.test(text) ? "input" : "chapter";
    } else if (tag && this.#section === "input" && !this.tags.has(tag[1]!.toUpperCase())) {
      this.tags.set(tag[1]!.toUpperCase(), tag[2]!);
    }
  }
}
