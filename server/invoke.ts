import type { Mixer } from "../src/ambient/mixer.ts";
import { REMOTE_COMMANDS, type RemoteCommandName } from "../src/api/commands.ts";
import { failure } from "../src/api/error.ts";
import { refuseCapture, refuseModules, refuseStation } from "../src/api/local_only.ts";
import { sourceOf } from "../src/api/playable.ts";
import { schemasOf } from "../src/api/schemas.ts";
import type { Playable } from "../src/api/sources.ts";
import type { SonicEngine } from "../src/engine/sonic_engine.ts";
import { type Access, Guard } from "../src/queue/access.ts";
import { quote } from "../src/support/text.ts";
import { confineImpulses } from "./confine_impulses.ts";

type Params = Record<string, unknown>;

/** Throws unless `params` is an object with no field but those that are `known`. */
export function checkFields(method: string, params: unknown, known: string[]): Params {
  if (typeof params !== "object" || params === null || Array.isArray(params)) {
    throw failure("invalid_params", `${method}: expected an object, but got ${quote(params)}.`);
  }
  const unknown = Object.keys(params).find((name) => !known.includes(name));
  if (unknown === undefined) return params as Params;
  throw failure(
    "invalid_params",
    `${method} has no argument ${quote(unknown)}. It takes: ${known.join(", ") || "none"}.`,
  );
}

async function confined(engine: SonicEngine, params: Params, guard: Guard): Promise<Params> {
  const { asset_ref } = params;
  if (typeof asset_ref === "string" && asset_ref !== "") {
    // A registered asset's path was checked at registration, or comes from the application itself.
    if (params.kind === "asset" && engine.has_asset(asset_ref)) return params;
    return { ...params, asset_ref: await guard.file(asset_ref) };
  }
  const source = Object(sourceOf(params.source as Playable));
  if (source.kind !== "asset") return params;
  return { ...params, source: await confined(engine, source, guard) };
}

/** Runs a command that came as JSON with named arguments, and gives its answer as an object. */
export async function invoke(
  engine: SonicEngine,
  method: string,
  params: unknown,
  access: Access,
  signal?: AbortSignal,
): Promise<Params> {
  if (!Object.hasOwn(REMOTE_COMMANDS, method)) {
    throw failure("method_not_found", `There is no command ${quote(method)}.`);
  }
  refuseModules(method, params);
  refuseCapture(method, params);
  refuseStation(method, params);
  const name = method as RemoteCommandName, guard = new Guard(access);
  const { answer } = REMOTE_COMMANDS[name], schemas = schemasOf(REMOTE_COMMANDS[name]);
  const named = await confined(
    engine,
    checkFields(name, params ?? {}, Object.keys(schemas)),
    guard,
  );
  await confineImpulses(name, named, guard, (asset) => engine.has_asset(asset));
  // JSON has no undefined, so callers write null for what they leave out.
  const args = Object.entries(schemas).map(([field, schema]) =>
    named[field] === null && !schema.safeParse(null).success ? undefined : named[field]
  );
  const result = await Reflect.apply(
    engine[name],
    engine,
    "source" in schemas ? [...args, signal] : args,
  );
  return answer ? { [answer]: result } : result ?? { ok: true };
}

/** Runs a command as {@linkcode invoke} does, and waits until the mixer's state shows its effect. */
export async function invokeBeside(
  mixer: Mixer,
  method: string,
  params: unknown,
  access: Access,
  signal?: AbortSignal,
): Promise<Params> {
  const { target_playback_id: replaced } = Object(params);
  if (
    method === "replace_playback" &&
    mixer.state.layers.some(({ playbackId }) => playbackId === replaced)
  ) {
    throw failure(
      "invalid_params",
      `${
        quote(replaced)
      } is a layer of the mix. Remove it and add another, so that the sleep timer still applies.`,
    );
  }
  const answer = await invoke(mixer.engine, method, params, access, signal);
  await mixer.settled();
  return answer;
}
