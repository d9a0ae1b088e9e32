// Each entry point imports this first, so that an old Deno gets a clear error before any other code
// fails on it.
const [major = 0, minor = 0] = Deno.version.deno.split(".").map(Number);

if (major < 2 || major === 2 && minor < 9) {
  // The stack trace is turned off, because it would bury the one line that matters.
  Reflect.set(Error, "stackTraceLimit", 0);
  throw new Error(
    `Sonal needs Deno 2.9 or later, but this is ${Deno.version.deno}. Run: deno upgrade`,
  );
}
