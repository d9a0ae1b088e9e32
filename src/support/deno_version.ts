// Each entry point imports this first, so that an old Deno is named before anything trips over it.
const [major = 0, minor = 0] = Deno.version.deno.split(".").map(Number);

if (major < 2 || major === 2 && minor < 9) {
  // A stack would only bury the one line that matters.
  Reflect.set(Error, "stackTraceLimit", 0);
  throw new Error(
    `Sonal needs Deno 2.9 or later, but this is ${Deno.version.deno}. Run: deno upgrade`,
  );
}
