// Uses OpenAL by itself, and then prints an engine's outputs for each byte on standard input.
import { version } from "../../ffi/openal/mod.ts";
import { OpenALBackend, SonicEngine } from "../../mod.ts";

const print = (line) => Deno.stdout.writeSync(new TextEncoder().encode(line + "\n"));

print(version());
await using engine = new SonicEngine(new OpenALBackend());
for await (const _ of Deno.stdin.readable) {
  print((await engine.get_devices()).map(({ name }) => name).join(", "));
}
