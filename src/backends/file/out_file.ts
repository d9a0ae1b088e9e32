import { dirname, join } from "node:path";
import type { OutSettings } from "./formats.ts";
import { openWriter, writeFailure, type Writer } from "./writer.ts";

/**
 * An audio file that appears whole or not at all: it is written under a temporary name, then
 * renamed.
 */
export class OutFile implements AsyncDisposable {
  #writer: Writer | null = null;
  #writing: Promise<void> = Promise.resolve();

  private constructor(readonly name: string, readonly target: string, readonly temporary: string) {}

  /** `open` makes the writer for the temporary file, which exists and is empty. */
  static async create(
    settings: OutSettings,
    open: typeof openWriter = openWriter,
  ): Promise<OutFile> {
    const { path } = settings;
    const target = await Deno.realPath(path).catch(() => path);
    const temporary = join(dirname(target), `.sonal-${crypto.randomUUID()}.part`);
    const file = new OutFile(path, target, temporary);
    try {
      const mode = (await Deno.stat(target).catch(() => null))?.mode;
      const permissions = mode ? { mode: mode & 0o777 | 0o200 } : {};
      (await Deno.open(temporary, { write: true, createNew: true, ...permissions })).close();
      file.#writer = await open(file.temporary, settings);
      return file;
    } catch (error) {
      await file[Symbol.asyncDispose]();
      throw writeFailure(error, path);
    }
  }

  /** Resolves as soon as the write has begun, so that the next block can be rendered meanwhile. */
  async write(samples: Float32Array): Promise<void> {
    await this.#writing;
    this.#writing = this.#writer!.write(samples).catch((error) =>
      Promise.reject(writeFailure(error, this.name))
    );
    this.#writing.catch(() => {});
  }

  /** Finishes the temporary file, and renames it to the target. */
  async commit(): Promise<void> {
    await this.#writing;
    try {
      await this.#writer!.close();
      await Deno.rename(this.temporary, this.target);
    } catch (error) {
      throw writeFailure(error, this.name);
    }
  }

  /** Removes the temporary file, unless it has been committed. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.#writing.catch(() => {});
    await this.#writer?.close().catch(() => {});
    await Deno.remove(this.temporary).catch(() => {});
  }
}
