import type { Mixer } from "../../src/ambient/mixer.ts";
import type { MixSettings } from "../../src/ambient/types.ts";
import type { Access } from "../../src/queue/access.ts";
import type { ValuesOf } from "./fields.ts";
import type { ActionName, ACTIONS } from "./table.ts";

/** What an action knows of the server and of its caller. */
export interface Context {
  mixer: Mixer;
  /** What the caller may play. */
  access: Access;
  /** What an alarm may play when it rings, if that is not the same. */
  alarmAccess?: Access | undefined;
  /** The folders that the caller is offered to browse. */
  folders?: readonly string[] | undefined;
  lastMix?(): MixSettings & { masterVolume?: number };
  /** This signal is aborted if the caller goes away. */
  signal?: AbortSignal | undefined;
}

type ParamsOf<Name extends ActionName> = (typeof ACTIONS)[Name] extends { params: infer Params }
  ? ValuesOf<Params>
  : Record<string, never>;

/** The function that carries out each action, given its checked parameters. */
export type Handlers = {
  [Name in ActionName]: (params: ParamsOf<Name>, context: Context) => unknown;
};
