// Deno's file functions on `node:fs`, with only the options that Sonal's calling side passes.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { promisify } from "node:util";
import { denoProgram } from "./spawn.ts";

type Kinds = Pick<Deno.DirEntry, "isFile" | "isDirectory" | "isSymlink">;
type FileInfo = Kinds & Pick<Deno.FileInfo, "size" | "mode" | "ino" | "mtime">;

/** Node cannot lock a file, so a Deno takes the lock and keeps it until its input ends. */
const HOLD_LOCK = `
  const { args, exit, openSync, stdin } = Deno, file = openSync(args[0], { write: true });
  if (!await file.tryLock(true)) exit();
  console.log("locked");
  await stdin.read(new Uint8Array(1));`;

function kindsOf(entry: fs.Stats | fs.Dirent): Kinds {
  return {
    isFile: entry.isFile(),
    isDirectory: entry.isDirectory(),
    isSymlink: entry.isSymbolicLink(),
  };
}

function infoOf(stats: fs.Stats): FileInfo {
  const { size, mode, ino, mtime } = stats;
  return { ...kindsOf(stats), size, mode, ino, mtime };
}

class File {
  #position = 0;
  #lockHolder: ChildProcess | undefined;

  constructor(readonly path: string, readonly descriptor: number) {}

  seekSync(offset: number): void {
    this.#position = offset;
  }

  async read(bytes: Uint8Array): Promise<number | null> {
    const count = await this.#transfer(fs.read, bytes);
    return count === 0 && bytes.length > 0 ? null : count;
  }

  write(bytes: Uint8Array): Promise<number> {
    return this.#transfer(fs.write, bytes);
  }

  sync(): Promise<void> {
    return promisify(fs.fsync)(this.descriptor);
  }

  async tryLock(): Promise<boolean> {
    const args = ["eval", "--no-config", "--no-npm", HOLD_LOCK, "--", this.path];
    const holder = this.#lockHolder = spawn(denoProgram(), args, { windowsHide: true });
    const locked = once(holder.stdout, "data").then(() => true);
    return await Promise.race([locked, once(holder, "close").then(() => false)]);
  }

  close(): void {
    this.#lockHolder?.kill("SIGKILL");
    fs.closeSync(this.descriptor);
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #transfer(move: typeof fs.read | typeof fs.write, bytes: Uint8Array): Promise<number> {
    return new Promise((resolve, reject) => {
      (move as typeof fs.read)(
        this.descriptor,
        bytes,
        0,
        bytes.length,
        this.#position,
        (error, count) => {
          if (error) return reject(error);
          this.#position += count;
          resolve(count);
        },
      );
    });
  }
}

async function open(path: string, options: Deno.OpenOptions = {}): Promise<File> {
  const { O_CREAT, O_RDONLY, O_TRUNC, O_WRONLY } = fs.constants;
  const flags = (options.write ? O_WRONLY : O_RDONLY) | (options.create ? O_CREAT : 0) |
    (options.truncate ? O_TRUNC : 0);
  return new File(path, await promisify(fs.open)(path, flags, options.mode));
}

async function* readDir(folder: string): AsyncGenerator<Deno.DirEntry> {
  for (const entry of await fs.promises.readdir(folder, { withFileTypes: true })) {
    yield { name: entry.name, ...kindsOf(entry) };
  }
}

export const files = {
  open,
  readDir,
  SeekMode: { Start: 0 },
  stat: (path: string): Promise<FileInfo> => fs.promises.stat(path).then(infoOf),
  lstat: (path: string): Promise<FileInfo> => fs.promises.lstat(path).then(infoOf),
  statSync: (path: string): FileInfo => infoOf(fs.statSync(path)),
  realPath: fs.promises.realpath,
  readFile: fs.promises.readFile,
  readFileSync: fs.readFileSync,
  writeFile: fs.promises.writeFile,
  copyFile: fs.promises.copyFile,
  mkdir: fs.promises.mkdir,
  rename: fs.promises.rename,
  remove: fs.promises.rm,
};
