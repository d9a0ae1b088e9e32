// Lists the values that may stand for each placeholder in a command's usage or flags.
import { Catalog } from "../../src/ambient/sounds/catalog.ts";
import { listVoices } from "../../src/sources/speech/voices.ts";
import { CTL_WORDS } from "../ctl/actions.ts";

export type Word = [word: string, note?: string | undefined];

export interface Choices {
  words?: Word[] | undefined;
  /** The kind of path that also fits. The shell lists paths itself. */
  paths?: "files" | "folders" | undefined;
}

async function sounds(): Promise<Word[]> {
  return (await new Catalog().list()).sounds.map(({ id, category }) => [id, category]);
}

async function presets(): Promise<Word[]> {
  const { PresetStore, STARTERS } = await import("../../src/ambient/mod.ts");
  // A damaged presets file is ignored, since a completion has nowhere to show an error.
  const saved = await new PresetStore().list().catch(() => []);
  return [...STARTERS, ...saved].map(({ name }) => [name.toLowerCase().replaceAll(" ", "-"), name]);
}

/** Splits a placeholder such as `low|high` into its choices. */
function alternatives(placeholder: string): Choices {
  return placeholder.includes("|") ? { words: placeholder.split("|").map((word) => [word]) } : {};
}

export async function flagChoices(name: string, placeholder: string): Promise<Choices> {
  if (placeholder === "FILE") return { paths: "files" };
  if (placeholder === "FOLDER") return { paths: "folders" };
  if (name === "preset") return { words: await presets() };
  if (name !== "voice") return alternatives(placeholder);
  return { words: listVoices().map(({ id, language, gender }) => [id, `${language} ${gender}`]) };
}

async function actionChoices([action, ...rest]: string[]): Promise<Choices> {
  if (action === undefined) {
    return { words: CTL_WORDS.map((name) => [name]) };
  }
  if (action === "wake" && rest.length === 1 && rest[0] !== "off") {
    return { words: await presets() };
  }
  if (rest.length > 0) return {};
  if (action === "preset") return { words: await presets() };
  if (action === "timer") return { words: [["off"]] };
  if (action === "volume") return { words: [["master"], ...await sounds()] };
  return action === "add" || action === "remove" ? { words: await sounds() } : {};
}

/** Lists the choices for the operand that follows the operands in `earlier`. */
export async function operandChoices(usage: string, earlier: string[]): Promise<Choices> {
  const placeholder = /^\S+ \[?(?!OPTIONS)([\w|]+)/.exec(usage)?.[1] ?? "";
  if (placeholder === "FILE") return { paths: "files" };
  if (placeholder === "SOUND") return { words: await sounds(), paths: "files" };
  if (placeholder === "ACTION") return await actionChoices(earlier);
  return earlier.length > 0 ? {} : alternatives(placeholder);
}
