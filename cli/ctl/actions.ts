import { type Action, type ActionName, ALL_ACTIONS } from "../../server/actions/table.ts";
import type { Announcement } from "../../src/ambient/types.ts";
import { quote } from "../../src/support/text.ts";
import { type Arguments, UsageError } from "../flags/arguments.ts";
import { act, type Ask } from "./connection.ts";
import { factorOf, lengthOf, levelOf, PARSERS } from "./operands.ts";

const FADE_MS = 1000;

/** The action that a command line comes down to. */
export type Step = [name: ActionName, params?: Record<string, unknown>];

interface CtlAction {
  min: number;
  max: number;
  /** The flags that it takes, besides those that every action does. */
  flags: string[];
  plan(operands: string[], args: Arguments, ask: Ask): Step | Promise<Step>;
}

/** Makes the `ctl` action that the table declares for one of the mixer's, under its words. */
function derived(name: ActionName, { ctl, params = {} }: Action): [string, CtlAction] {
  const parts = ctl!.split(" "),
    isOperand = (part: string): boolean => part.replace("...", "") in params;
  const fields = parts.filter(isOperand).map((part) => part.replace("...", ""));
  const options = Object.keys(params).filter((field) => !fields.includes(field));
  const flagOf = (field: string): string => field.replace(/Ms$/, "");
  return [parts.filter((part) => !isOperand(part)).join(" "), {
    // Speech with no operand comes from standard input.
    min: fields.filter((field) => !/\?$|^speech$/.test(params[field]!)).length,
    max: ctl!.endsWith("...") ? Infinity : fields.length,
    flags: options.map(flagOf),
    async plan(operands, { flags }) {
      const last = fields.length - 1;
      const written = [
        ...fields.map((
          field,
          i,
        ) => [field, i < last ? operands[i] : operands.slice(i).join(" ") || undefined]),
        ...options.map((field) => [field, flags.get(flagOf(field))]),
      ] as [string, string | undefined][];
      const values: Record<string, unknown> = {};
      for (let [field, text] of written) {
        const kind = params[field]!.replace("?", "");
        if (kind === "speech" && text === undefined) {
          if (Deno.stdin.isTerminal()) {
            throw new UsageError("say needs a text, or one on standard input.");
          }
          text = "-";
        }
        if (text !== undefined) values[field] = PARSERS[kind] ? await PARSERS[kind](text) : text;
      }
      return [name, values];
    },
  }];
}

const choosing = (min: number, max: number, plan: CtlAction["plan"]): CtlAction => ({
  min,
  max,
  flags: [],
  plan,
});

function announcementNamed(pending: Announcement[], prefix = ""): string {
  const matches = pending.filter(({ id }) => id.startsWith(prefix));
  if (matches.length === 1) return matches[0]!.id;
  if (matches.length === 0) {
    throw new Error(`No announcement ${prefix && `${quote(prefix)} `}is waiting.`);
  }
  throw new UsageError(
    `${matches.length} announcements are waiting. Name one by the id that status shows.`,
  );
}

/**
 * The actions of `sonal ctl` by their words: those that the table declares, and those that choose
 * among its actions by their operands or by the state.
 */
export const CTL_ACTIONS: Record<string, CtlAction> = {
  ...Object.fromEntries(ALL_ACTIONS.filter(([, { ctl }]) => ctl).map((entry) => derived(...entry))),
  add: choosing(1, 2, ([sound, written]) => {
    const [, soundId = sound, volume = written] = /^(.+)=([^=]*)$/.exec(sound!) ?? [];
    return ["add_layer", {
      soundId,
      volume: volume === undefined ? undefined : levelOf(volume),
      fadeMs: FADE_MS,
    }];
  }),
  remove: choosing(
    1,
    1,
    ([playbackId]) =>
      playbackId === "media" ? ["stop_media"] : ["remove_layer", { playbackId, fadeMs: FADE_MS }],
  ),
  volume: choosing(1, 2, async (operands, _, ask) => {
    const [level, sound = "master"] = operands.toReversed() as [string, string?];
    const { layers, media, masterVolume } = await ask("GET", "/state");
    if (sound === "master") return ["set_master_volume", { level: levelOf(level, masterVolume) }];
    if (sound === "media") return ["adjust_media", { volume: levelOf(level, media?.volume) }];
    const current = layers.find(({ soundId }) => soundId === sound)?.volume;
    return ["set_layer_volume", { playbackId: sound, level: levelOf(level, current) }];
  }),
  speed: choosing(1, 1, ([factor]) => ["adjust_media", { speed: factorOf(factor!) }]),
  timer: choosing(1, 1, ([time]) => {
    const durationMs = time === "off" ? 0 : lengthOf(time!);
    return durationMs > 0 ? ["set_timer", { durationMs }] : ["cancel_timer"];
  }),
  cancel: choosing(0, 1, async ([id], _, ask) => [
    "cancel_announcement",
    { id: announcementNamed((await ask("GET", "/state")).announcements, id) },
  ]),
  toggle: choosing(
    0,
    0,
    async (_, __, ask) => [(await ask("GET", "/state")).paused ? "resume" : "pause"],
  ),
  stop: choosing(0, 0, () => ["stop_all"]),
};

/** The first words of all the actions, for completions. */
export const CTL_WORDS: string[] = [
  ...new Set(["status", "wake", ...Object.keys(CTL_ACTIONS).map((words) => words.split(" ")[0]!)]),
];

/** Carries out the action that the operands name. Gives the step that it took, and the answer. */
export async function runAction(ask: Ask, args: Arguments): Promise<[Step, unknown]> {
  const words = [args.operands.slice(0, 2).join(" "), args.operands[0]!]
    .find((words) => Object.hasOwn(CTL_ACTIONS, words));
  if (!words) throw new UsageError(`There is no action ${quote(args.operands[0])}.`);
  const { min, max, flags, plan } = CTL_ACTIONS[words]!;
  const operands = args.operands.slice(words.split(" ").length);
  if (operands.length < min || operands.length > max) {
    throw new UsageError(`${words} was given ${operands.length} operands.`);
  }
  const stray = Object.values(CTL_ACTIONS).flatMap(({ flags }) => flags)
    .find((flag) => args.flags.has(flag) && !flags.includes(flag));
  if (stray) throw new UsageError(`--${stray} does not apply to ${words}.`);
  const step = await plan(operands, args, ask);
  return [step, await act(ask, step[0], step[1])];
}
