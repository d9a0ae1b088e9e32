// Assembles each .wat file into a TypeScript module, which every way of installing carries along.
//   deno task wasm
import binaryen from "npm:binaryen@^132.0.0";

const SOURCES = [["dsp", "kernels"], ["dsp", "convolution"], [
  "sources/generate",
  "loops",
]] as const;

/** The text of each built module, by its URL. */
export async function buildWasm(): Promise<Map<URL, string>> {
  const built = new Map<URL, string>();
  for (const [folder, name] of SOURCES) {
    const source = new URL(`../src/${folder}/${name}.wat`, import.meta.url);
    const module = binaryen.parseText(await Deno.readTextFile(source));
    module.setFeatures(
      binaryen.Features.SIMD128 | binaryen.Features.RelaxedSIMD |
        binaryen.Features.NontrappingFPToInt,
    );
    if (!module.validate()) throw new Error(`${name}.wat is not valid.`);
    // V8 would leave the calls inside the loops as calls.
    binaryen.setAlwaysInlineMaxSize(200);
    module.optimize();
    const lines = module.emitBinary().toBase64().match(/.{1,96}/g)!.join("\n");
    built.set(
      new URL(`${name}_wasm.ts`, source),
      `// Generated from ${name}.wat by \`deno task wasm\`. Do not edit.\n` +
        `export const ${name.toUpperCase()}_BASE64: string = \`\n${lines}\`;\n`,
    );
  }
  return built;
}

if (import.meta.main) {
  for (const [url, text] of await buildWasm()) await Deno.writeTextFile(url, text);
}
