// Counts what the thread that imports it holds. It is also a decoder, so that an engine can be made
// to import it on its audio thread, and to answer there when a file named "census" is played.
import { Context } from "../../ffi/openal/context.ts";
import type { Decoder } from "../../mod.ts";

export interface Census {
  sources: number;
  buffers: number;
  effects: number;
  timers: number;
  /** In megabytes, after a collection: the heap and its arrays, and the whole process. */
  heap: number;
  resident: number;
}

const contexts = new Set<Context>();
const { makeCurrent } = Context.prototype;
Context.prototype.makeCurrent = function (this: Context): ReturnType<typeof makeCurrent> {
  contexts.add(this);
  return makeCurrent.call(this);
};

const timers = new Set<unknown>();
const { setTimeout, setInterval, clearTimeout } = globalThis;
const clear = (timer: never): void => (timers.delete(timer), clearTimeout(timer));
Object.assign(globalThis, {
  setTimeout(callback: () => void, ms?: number): unknown {
    const timer = setTimeout(() => (timers.delete(timer), callback()), ms);
    return timers.add(timer), timer;
  },
  setInterval(callback: () => void, ms?: number): unknown {
    const timer = setInterval(callback, ms);
    return timers.add(timer), timer;
  },
  clearTimeout: clear,
  clearInterval: clear,
});

/** The allocator keeps freed pages, tens of megabytes that come and go and would pass for a leak. */
function releaseFreePages(): void {
  const libc = Deno.dlopen("libc.so.6", { malloc_trim: { parameters: ["usize"], result: "i32" } });
  libc.symbols.malloc_trim(0n);
  libc.close();
}

export function takeCensus(): Census {
  const collect = Reflect.get(globalThis, "gc");
  if (!collect) throw new Error("The soak needs --v8-flags=--expose-gc.");
  // Arrays are freed a collection late.
  collect(), collect();
  releaseFreePages();
  const kinds = [...contexts].flatMap(({ resources }) => [...resources].map(({ kind }) => kind));
  const count = (wanted: string): number => kinds.filter((kind) => kind === wanted).length;
  const { heapUsed, external, rss } = Deno.memoryUsage();
  return {
    sources: count("source"),
    buffers: count("buffer"),
    effects: count("effect slot"),
    timers: timers.size,
    heap: (heapUsed + external) / 1e6,
    resident: rss / 1e6,
  };
}

/** What this process has open. */
export function processHoldings(): { files: number; children: number; workers: number } {
  const entries = (folder: string): string[] =>
    [...Deno.readDirSync(folder)].map(({ name }) => `${folder}/${name}`);
  const ofThreads = (file: string): string =>
    entries("/proc/self/task").map((task) => {
      try {
        return Deno.readTextFileSync(`${task}/${file}`);
      } catch {
        return "";
      }
    }).join("");
  return {
    files: entries("/proc/self/fd").length,
    children: ofThreads("children").match(/\d+/g)?.length ?? 0,
    workers: ofThreads("comm").match(/^worker-/gm)?.length ?? 0,
  };
}

const decoder: Decoder = {
  open_path(path: string): null {
    if (path.endsWith("/census")) {
      Deno.writeTextFileSync(`${path}.json`, JSON.stringify(takeCensus()));
    }
    return null;
  },
};
export default decoder;
