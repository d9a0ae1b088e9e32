import { takeStdout } from "../../../ffi/process/private_stdout.ts";
import { failure, messageOf, toEngineError } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import { ENTRY_MODULE_URL } from "../../support/threads/worker_entry.ts";
import { LibrarySession } from "./library_session.ts";
import { type Line, linesOf } from "./lines.ts";
import { AS_LIBRARY, encodeLine } from "./protocol.ts";
import { RuntimeSession } from "./runtime_session.ts";

/** Where `deno run` finds this module, whether it came from a checkout, a tarball or a registry. */
export const RUNTIME_URL: string = import.meta.url;

/** Requests in progress get this long to finish once the input has ended. */
const LAST_ANSWERS_MS = 1000;

interface WireRequest {
  id: number;
  method: string;
  params: Record<string, unknown>;
}

function parse({ text, cut }: Line): WireRequest {
  if (cut) throw failure("invalid_params", `The line is longer than ${LIMITS.line_bytes} bytes.`);
  let request;
  try {
    request = JSON.parse(text);
  } catch (error) {
    throw failure("invalid_params", `The line is not JSON: ${messageOf(error)}`);
  }
  const { id, method, params } = Object(request);
  if (
    Number.isSafeInteger(id) && typeof method === "string" && typeof (params ?? {}) === "object"
  ) {
    return { id, method, params: params ?? {} };
  }
  throw failure(
    "invalid_params",
    "A request is { id, method, params }: an integer, a string and an object.",
  );
}

/**
 * Finds the id in a line that is not a valid request, so that its sender gets the error instead of
 * waiting.
 */
function guessId({ text }: Line): number | null {
  const digits = /"id"\s*:\s*(-?\d{1,15})\s*[,}]/.exec(text)?.[1];
  return digits === undefined ? null : Number(digits);
}

/** Speaks ndjson-stdio-v1 until `shutdown`, the end of standard input, or `interrupted`. */
export async function serveRuntime(
  interrupted: Promise<unknown> = new Promise(() => {}),
): Promise<void> {
  const write = takeStdout();
  const broken = Promise.withResolvers<void>();
  let written = Promise.resolve();
  const send = (message: object): void =>
    void (written = write(encodeLine(message)).catch(() => broken.resolve()));
  const log = (line: string): void =>
    void Deno.stderr.writeSync(new TextEncoder().encode(`sonal: ${line}\n`));
  const session = Deno.args[0] === AS_LIBRARY
    ? new LibrarySession(JSON.parse(Deno.args[1]!), send)
    : new RuntimeSession(send, log);
  const running = new Set<Promise<void>>();

  async function answer({ id, method, params }: WireRequest): Promise<void> {
    try {
      send({ id, result: await session.run(method, params) ?? null });
    } catch (error) {
      send({ id, error: toEngineError(error).sonic });
    }
  }

  async function read(): Promise<void> {
    for await (const line of linesOf(Deno.stdin.readable, LIMITS.line_bytes)) {
      try {
        const request = parse(line);
        if (request.method === "shutdown") return send({ id: request.id, result: null });
        const job: Promise<void> = answer(request).then(() => void running.delete(job));
        running.add(job);
      } catch (error) {
        send({ id: guessId(line), error: toEngineError(error).sonic });
      }
    }
  }

  await Promise.race([read(), broken.promise, interrupted]);
  const timer = setTimeout(broken.resolve, LAST_ANSWERS_MS);
  await Promise.race([Promise.all(running), broken.promise]);
  await session.dispose();
  await Promise.race([written, broken.promise]);
  clearTimeout(timer);
}

/** Serves as the whole of a sidecar process, and exits. */
export async function runAsProcess(): Promise<never> {
  // Ctrl-C reaches the whole process group. The sidecar ignores it, and leaves the decision to its
  // parent.
  Deno.addSignalListener("SIGINT", () => {});
  await serveRuntime();
  Deno.exit(0);
}

if (import.meta.main && RUNTIME_URL !== ENTRY_MODULE_URL) await runAsProcess();
