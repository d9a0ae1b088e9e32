import { failure } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import type { Timing } from "../api/timing.ts";
import type { Host } from "../devices/host.ts";
import { DEFAULT_RAMP_SECONDS, type Tween } from "../dsp/ramp.ts";
import type { Buses } from "./buses.ts";
import type { NamedBus } from "./named_bus.ts";
import type { Playbacks } from "./playbacks.ts";

/** Pauses, resumes and stops a bus, with all that feeds it. */
export class BusTransport {
  constructor(readonly host: Host, readonly buses: Buses, readonly playbacks: Playbacks) {}

  pause(bus: NamedBus, timing: Timing | undefined): void {
    this.#when(bus, timing, (fade, time) => {
      if (bus.pauseEnd < Infinity) return;
      const { gate } = bus.controls;
      // A sound may begin between now and a scheduled pause, so that one always fades.
      if (time > this.host.unmixed) gate.rampTo(0, time, fade);
      else this.buses.change(bus, gate, 0, fade, time);
      bus.pauseEnd = Math.max(time, gate.end);
      bus.state.paused = true;
      this.update(time, fade);
    });
  }

  resume(bus: NamedBus, timing: Timing | undefined): void {
    this.#wakeOutputs();
    this.#when(bus, timing, (fade, time) => {
      if (bus.pauseEnd === Infinity) return;
      bus.controls.gate.rampTo(1, time, fade);
      bus.pauseEnd = Infinity;
      delete bus.state.paused;
      this.update(time, fade);
    });
  }

  stop(bus: NamedBus, timing: Timing | undefined): void {
    this.#when(bus, timing, (fade, time) => {
      this.playbacks.stopWithin(bus, fade, time);
      this.endTails(bus, { ...fade, at: time });
    });
  }

  /** Fades out the tails on a bus and below it, whose playbacks have all been told to stop with `tween`. */
  endTails(bus: NamedBus, tween: Tween | undefined): void {
    const now = this.host.unmixed, start = Math.max(now, tween?.at ?? now);
    let end = start + (tween?.seconds ?? 0);
    for (const playback of this.playbacks) {
      if (playback.bus.isWithin(bus)) end = Math.max(end, playback.silentBy(start, tween));
    }
    const below = this.buses.all.filter((other) => other.isWithin(bus));
    this.buses.shared.retire(below.map(({ controls }) => controls), start, end, now);
    // With no device, or under a pause, no frames would be made for the fade.
    for (const { graph, connected } of this.host.outputs) {
      graph.mixdown.dropRetired(({ dormant }) => dormant || !connected, now);
    }
  }

  remove(bus: NamedBus): void {
    const { controls } = bus, { epoch } = controls, now = this.host.unmixed;
    this.cancel(bus);
    this.stop(bus, 1000 * DEFAULT_RAMP_SECONDS);
    // What is sent to the bus from elsewhere fades with its last epoch, and then finds it frozen.
    controls.epoch = epoch;
    for (const gate of [controls.gate, controls.sendGate]) gate.rampTo(0, epoch.retirement!.end);
    controls.frozenAt = Math.min(controls.frozenAt, controls.gate.end);
    this.buses.remove(bus);
    this.update(now);
  }

  /** Drops a bus's scheduled pauses, resumes and stops. */
  cancel(bus: NamedBus): void {
    this.buses.shared.cues.cancel(bus);
  }

  /** Freezes or thaws each bus and its voices, as the pauses along its path now call for. */
  update(time: number = this.host.unmixed, fade: Tween = {}): void {
    const changed = new Map<NamedBus, number>();
    for (const bus of this.buses.all) {
      const { controls } = bus, pauseEnd = Math.min(...bus.path.map((each) => each.pauseEnd));
      if (pauseEnd === controls.frozenAt || Math.max(pauseEnd, controls.frozenAt) <= time) continue;
      // A bus that is moved below a paused one freezes once it has faded across.
      const frozenAt = pauseEnd < time ? time + DEFAULT_RAMP_SECONDS : pauseEnd;
      changed.set(bus, controls.frozenAt = frozenAt);
      if (frozenAt === Infinity) controls.sendGate.rampTo(1, time, fade);
      else controls.sendGate.rampTo(0, time, { ...fade, seconds: frozenAt - time });
    }
    this.buses.shared.paused = this.buses.all.some(({ pauseEnd }) => pauseEnd < Infinity);
    if (changed.size === 0) return;
    for (const playback of this.playbacks) {
      const frozenAt = changed.get(playback.bus);
      if (frozenAt === undefined) continue;
      playback.output.wake();
      playback.voice.thaw(time);
      playback.voice.freeze(frozenAt);
    }
    this.buses.ducker.update(time);
  }

  /** Runs `action` with the timing's fade: before the block that its time falls in, or else now. */
  #when(
    bus: NamedBus,
    timing: Timing | undefined,
    action: (fade: Tween, time: number) => void,
  ): void {
    const { at, ...fade } = this.buses.tweenOf(timing) ?? {}, { cues } = this.buses.shared;
    const now = this.host.unmixed;
    if (at === undefined || at <= now) return action(fade, now);
    if (cues.size >= LIMITS.scheduled_changes) {
      const limit = `${LIMITS.scheduled_changes} stops, pauses and resumes`;
      throw failure("engine_busy", `The limit of ${limit} scheduled for buses has been reached.`);
    }
    cues.add(at, () => action(fade, Math.max(at, this.host.unmixed)), bus);
  }

  #wakeOutputs(): void {
    for (const output of this.host.outputs) output.wake();
  }
}
