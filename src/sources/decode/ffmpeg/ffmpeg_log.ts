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
  /** The first audio track that is marked as the default, counted from 0. */
  defaultTrack: number | null = null;
  #tracks = 0;
  /** Resolves once ffmpeg has finished describing the input. */
  readonly described: Promise<void>;
  readonly ended: Promise<void>;
  readonly #described = Promise.withResolvers<void>();
  #section: "input" | "chapter" | "output" = "input";

  /** Of the audio tracks, only `track` is described. */
  constructor(stderr: ReadableStream<Uint8Array>, readonly track = 0) {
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
    const tag = /^ {4,}([\w/ -]*?\w)(?:-[a-z]{3})? *: (.*)$/.exec(text);
    if (/^(Stream mapping|Output #)/.test(text)) {
      this.#section = "output";
      this.#described.resolve();
    } else if (duration) {
      this.seconds = duration.slice(1).reduce((sum, part) => sum * 60 + Number(part), 0);
    } else if (/^ +(Chapter|Stream) #/.test(text)) {
      const track = /: Audio: /.test(text) ? this.#tracks++ : -1;
      if (track >= 0 && text.includes("(default)")) this.defaultTrack ??= track;
      this.ambisonic ||= track === this.track && / Hz, ambisonic \d/.test(text);
      this.#section = track === this.track ? "input" : "chapter";
    } else if (tag && this.#section === "input") {
      // Matroska's own gains name no scope. It is that of their target, or of the place they are in.
      const name = tag[1]!.toUpperCase().replace(
        /^(?:(\w+)\/)?REPLAYGAIN_(GAIN|PEAK)$/,
        (_, target = this.#tracks > 0 ? "TRACK" : "ALBUM", what) =>
          `REPLAYGAIN_${target === "ALBUM" ? target : "TRACK"}_${what}`,
      );
      if (!this.tags.has(name)) this.tags.set(name, tag[2]!);
    }
  }
}
