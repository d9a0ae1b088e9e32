// Assembles src/dsp/kernels.wat into a module that every way of installing carries along.
//   deno task kernels
import wabt from "wabt";

const FOLDER = new URL("../src/dsp/", import.meta.url);

export async function assembleKernels(): Promise<Uint8Array> {
  const text = await Deno.readTextFile(new URL("kernels.wat", FOLDER));
  const module = (await wabt()).parseWat("kernels.wat", text);
  module.validate();
  return module.toBinary({}).buffer;
}

if (import.meta.main) {
  const lines = (await assembleKernels()).toBase64().match(/.{1,96}/g)!.join("\n");
  await Deno.writeTextFile(
    new URL("kernels_wasm.ts", FOLDER),
    `// Built from kernels.wat by \`deno task kernels\`.\nexport const KERNELS_BASE64: string = \`\n${lines}\`;\n`,
  );
}
