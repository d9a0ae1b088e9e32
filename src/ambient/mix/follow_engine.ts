import type { BusSettings } from "../../api/effects.ts";
import type { EngineEvents } from "../../api/events.ts";
import { SPEECH_BUS } from "../../api/initial_state.ts";
import type { Timing } from "../../api/timing.ts";
import { MEDIA_BUS_PREFIX } from "../media/media.ts";
import type { Mix } from "./mix.ts";

const lengthOf = (timing: unknown): number =>
  typeof timing === "number" ? timing : Object(timing as Timing).ms ?? 0;

/**
 * Keeps a mix in step with what others do on its engine. With `wholeEngine`, their sounds join the
 * mix too. `onStopAll` is called as a job. Returns a function that stops following.
 */
export function followEngine(mix: Mix, wholeEngine: boolean, onStopAll: () => unknown): () => void {
  const { members, others, around: { engine, problems, announce } } = mix;
  // A playback may end, or the engine may be disposed, before a job has its turn.
  const later = (job: () => unknown): void => void mix.enqueue(job).catch(() => {});

  function noteMaster(volume: number | undefined): void {
    if (volume === undefined || volume === mix.masterVolume) return;
    mix.masterVolume = volume;
    announce();
  }

  function noteCommand({ name, args }: EngineEvents["command"]): void {
    const target = args[0] as string, member = members.commandedFromOutside(target);
    if (name === "set_volume" && target === "master") noteMaster(args[1] as number);
    else if (name === "set_bus" && target === "master") {
      noteMaster((args[1] as BusSettings)?.volume);
    } else if (name === "set_volume" && member) {
      later(() => members.noteVolume(member, args[1] as number, lengthOf(args[2])));
    } else if (name === "pause" || name === "resume") {
      if (member) later(() => members.notePaused(member, name === "pause"));
      else if (wholeEngine && (target === "master" || target === "main")) {
        members.heldBuses[name === "pause" ? "add" : "delete"](target);
        announce();
      }
    } else if (name === "seek" || name === "set_speed") void mix.media.current?.read();
    else if (name === "set_output_device" && target !== mix.deviceId) {
      mix.deviceId = target;
      announce();
    } else if (name === "stop_all") {
      // The media is closed at once, or its queue would cut the fade short.
      mix.media.stop(lengthOf(args[0])).catch(() => {});
      later(onStopAll);
    }
  }

  function noteStart(start: EngineEvents["playback_started"]): void {
    const { source, options: { bus } } = start;
    if (source?.kind === "synthesis" || bus === SPEECH_BUS || bus?.startsWith(MEDIA_BUS_PREFIX)) {
      return;
    }
    // A layer's own start is announced before it has joined, so this waits for the job in hand.
    mix.enqueue(async () => {
      await others.adopt(start);
      if (others.find(start.playback_id)) announce();
    }, false).catch(() => {});
  }

  const subscriptions = [
    engine.on("command", noteCommand),
    engine.on("health_changed", (health) => {
      problems.health = health.problems;
      announce();
    }),
    ...!wholeEngine ? [] : [
      engine.on("playback_started", noteStart),
      engine.on("title_changed", ({ playback_id, title }) => {
        const sound = others.find(playback_id);
        if (sound) later(() => sound.title = title);
      }),
      engine.on("playback_ended", ({ playback_id, error }) =>
        void mix.enqueue(() => {
          const sound = others.find(playback_id);
          if (!sound) return;
          others.drop(sound);
          if (error) problems.latest = { code: error.code, message: error.message };
          announce();
        }, false)),
    ],
  ];
  return () => subscriptions.forEach((unsubscribe) => unsubscribe());
}
