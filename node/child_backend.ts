import process from "node:process";
import type { BackendCommands, BackendEvent } from "../src/api/backend.ts";
import { addToBatch, type Batch, reportFailure } from "../src/backends/posting.ts";
import { SidecarBackend } from "../src/remote/sidecar/sidecar_backend.ts";
import { packBatch } from "../src/remote/wire/packed_batch.ts";
import { AS_LIBRARY, type LibrarySetup } from "../src/remote/wire/protocol.ts";

type Method = keyof BackendCommands;

/** A first start reads the whole of Deno from the disk, which a small machine does slowly. */
const HANDSHAKE_MS = 60_000;

/** A program may play for months, yet a child that cannot start must not be tried without end. */
const MAX_RESTARTS = 100;

/** What the backends for Node and Bun share: the real backend runs in a Deno of its own. */
export class ChildBackend {
  protected readonly sidecar: SidecarBackend;
  readonly #listeners: ((event: BackendEvent) => void)[] = [];
  readonly #batch: Batch = [];
  #folder = process.cwd();

  constructor(setup: LibrarySetup) {
    this.sidecar = new SidecarBackend({
      args: [AS_LIBRARY, JSON.stringify(setup)],
      handshakeTimeoutMs: HANDSHAKE_MS,
      // A new child could not carry on a render where the old one stopped.
      autoRestart: !setup.offline,
      maxRestarts: MAX_RESTARTS,
      onRestart: () => this.restarted(),
    });
    this.sidecar.subscribe((event) => this.receive(event));
  }

  call<Name extends Method>(
    method: Name,
    ...args: Parameters<BackendCommands[Name]>
  ): Promise<ReturnType<BackendCommands[Name]>> {
    this.#catchUp();
    return this.sidecar.call(method, ...args);
  }

  /** Commands that are posted together cross as one line. A play may bring data, so it goes alone. */
  post(method: Method, args: unknown[]): void {
    if (method === "play" || method === "unload") {
      this.call(method as Method, ...args as []).catch((error) =>
        reportFailure(method, args, error, (event) => this.receive(event))
      );
    } else {
      if (this.#batch.length === 0) queueMicrotask(() => this.#catchUp());
      addToBatch(this.#batch, method, args);
    }
  }

  subscribe(listener: (event: BackendEvent) => void): void {
    this.#listeners.push(listener);
  }

  dispose(): Promise<void> {
    this.#catchUp();
    return this.sidecar.dispose();
  }

  /** Gives a new child whatever the engine's settings do not cover. */
  protected restarted(): void {}

  protected receive(event: BackendEvent): void {
    for (const listener of this.#listeners) listener(event);
  }

  protected request<Result>(method: string, params?: object): Promise<Result> {
    this.#catchUp();
    return this.sidecar.request(method, params);
  }

  /** Sends a request whose failure means that the child has gone, which playbacks report. */
  protected tell(method: string, params: object): void {
    this.sidecar.notify(method, params).catch(() => {});
  }

  #catchUp(): void {
    if (this.#batch.length > 0) this.tell("sonal.post", packBatch(this.#batch.splice(0)));
    const folder = process.cwd();
    if (folder !== this.#folder) this.tell("sonal.chdir", { folder: this.#folder = folder });
  }
}
