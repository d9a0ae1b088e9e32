// What any installed Sonal must do. Each check throws, or says what it measured.
import built from "../../server/http/page.json" with { type: "json" };
import { linesOf } from "../../src/remote/wire/lines.ts";
import { playOverMcp } from "./mcp_play.ts";
import type { Ear, Program } from "./program.ts";
import { LEVEL, soundLevel, toneFile, toneLevel } from "./tone.ts";

export type Check = (sonal: Program, ear: Ear) => Promise<string>;

export function expectTone(heard: Float32Array, hertz: number): string {
  const level = toneLevel(heard, hertz);
  const report = `${hertz} Hz at ${level.toFixed(3)}`;
  if (Math.abs(level - LEVEL) < 0.01) return report;
  throw new Error(`Heard ${report}, not at ${LEVEL}.`);
}

async function comparePage(link: string): Promise<string> {
  const files = { "": built.html, "app.js": built.script, "app.css": built.style };
  for (const [name, expected] of Object.entries(files)) {
    if (await (await fetch(link + name)).text() !== expected) {
      throw new Error(`/${name} is not what this checkout's page holds.`);
    }
  }
  return `${Object.values(files).join("").length} characters, as in this checkout`;
}

export const CHECKS: Record<string, Check> = {
  async "the audio worker plays a file"(sonal, ear) {
    const path = sonal.write("tone.wav", toneFile(440));
    return expectTone(await ear((env) => sonal.run(["play", path], env)), 440);
  },

  async "the decode worker plays a pipe"(sonal, ear) {
    return expectTone(await ear((env) => sonal.run(["play", "-"], env, toneFile(660))), 660);
  },

  async "a generated mix is heard"(sonal, ear) {
    const args = ["mix", "heavy-rain=1", "--seed", "1", "--fade-in", "0", "--duration", "0.6"];
    const level = soundLevel(await ear((env) => sonal.run(args, env)));
    if (level > 0.02 && level < 0.3) return `rain at ${level.toFixed(3)} RMS`;
    throw new Error(`Heard rain at ${level} RMS, not between 0.02 and 0.3.`);
  },

  async "the page is served"(sonal) {
    const child = sonal.start(["serve", "--port", "0"], { ALSOFT_DRIVERS: "null" });
    await Promise.all([child.stdin.close(), child.stdout.cancel()]);
    const log: string[] = [];
    for await (const { text } of linesOf(child.stderr, Infinity)) {
      log.push(text);
      const link = /^Sonal is at (\S+)/.exec(text)?.[1];
      if (!link) continue;
      return await comparePage(link).finally(() => (child.kill(), child.status));
    }
    throw new Error(`sonal serve exited with ${(await child.status).code}: ${log.join("\n")}`);
  },

  async "MCP plays through Sonal's own sidecar"(sonal, ear) {
    const path = sonal.write("sidecar.wav", toneFile(880));
    const heard = await ear((env) =>
      playOverMcp(sonal.start(["mcp"], { ...env, SONIC_RUNTIME_PATH: "self" }), path)
    );
    return expectTone(heard, 880);
  },
};
