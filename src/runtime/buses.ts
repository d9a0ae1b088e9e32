import type { ChainEffect } from "../api/chain.ts";
import type { BusSettings, BusState } from "../api/effects.ts";
import { DEFAULT_BUS, SPEECH_BUS } from "../api/initial_state.ts";
import type { Timing } from "../api/timing.ts";
import type { Host } from "../devices/host.ts";
import type { Parameter } from "../dsp/parameter.ts";
import type { Tween } from "../dsp/ramp.ts";
import type { SharedControls } from "../graph/controls.ts";
import { Latest } from "../support/latest.ts";
import { quote } from "../support/text.ts";
import { checkBusSettings, storeBusSettings } from "./bus_state.ts";
import { Ducker } from "./ducking.ts";
import { NamedBus } from "./named_bus.ts";
import { levelsOf, sendLevel } from "./sends.ts";
import { isTimed, tweenOf } from "./tween.ts";

/** A game may name a missing bus with every shot, so it is warned of once among this many names. */
const MAX_WARNED = 256;

/** The buses and the master: their settings, and where their sound goes. */
export class Buses {
  readonly master: NamedBus;
  readonly ducker: Ducker;
  readonly #buses = new Map<string, NamedBus>();
  readonly #warned = new Latest<true>(MAX_WARNED);

  constructor(
    readonly host: Host,
    readonly shared: SharedControls,
    readonly warn: (message: string) => void,
  ) {
    this.master = new NamedBus("master", shared.master, null);
    this.ducker = new Ducker(
      this.#buses,
      (bus, gain, tween, time) =>
        this.change(bus, bus.controls.ducking, gain, tween, Math.max(time, host.unmixed)),
    );
    this.get(DEFAULT_BUS);
    this.get(SPEECH_BUS);
  }

  /** Every bus, and then the master. */
  get all(): NamedBus[] {
    return [...this.#buses.values(), this.master];
  }

  /** Gives `"master"` or a bus, and undefined for any other target. */
  find(target: string): NamedBus | undefined {
    return target === "master" ? this.master : this.#buses.get(target);
  }

  /** The bus of that name, made if it is new. */
  get(name: string): NamedBus {
    let bus = this.find(name);
    if (!bus) {
      this.#buses.set(name, bus = new NamedBus(name, this.shared.addBus(), this.master));
      this.shared.named.set(name, bus.controls);
      bus.controls.frozenAt = this.master.pauseEnd;
      this.#inheritRates();
      this.ducker.update(this.host.unmixed);
    }
    return bus;
  }

  list(): BusState[] {
    return this.all.map(({ state, controls: { chain: { settings: chain } } }) =>
      structuredClone({ ...state, ...chain.length > 0 && { chain } })
    );
  }

  check(name: string, settings: BusSettings): void {
    checkBusSettings(name, settings, (other) => this.find(other)?.state);
  }

  heard({ controls }: NamedBus): boolean {
    return [...this.host.outputs].some(({ graph }) => graph.soundsOn(controls));
  }

  /** Takes on checked settings, but for the chain. */
  configure(bus: NamedBus, settings: BusSettings): void {
    const { state, controls } = bus, { volume, muted, output, sends } = settings;
    const tween = this.tweenOf(settings.fade_ms), now = this.host.unmixed;
    // Under a mute the volume is not heard, so that unmuting is one fade to the new level.
    const hidden = muted === false && tween?.at === undefined && controls.unmuted.restsAt(0, now);
    if (volume !== undefined && hidden) controls.volume.jump(volume, now);
    else if (volume !== undefined) this.change(bus, controls.volume, volume, tween);
    if (muted !== undefined) this.change(bus, controls.unmuted, Number(!muted), tween);
    if (output !== undefined && output !== (state.output ?? "master")) {
      this.#relink(bus, this.get(output));
    }
    if (sends !== undefined) {
      for (const name in levelsOf(controls)) {
        if (!sends?.[name]) this.#rampSend(bus, name, 0, tween);
      }
      for (const [name, level] of Object.entries(sends ?? {})) {
        this.#rampSend(bus, name, level, tween);
      }
    }
    storeBusSettings(state, settings);
    this.warnOfMissing("A duck", settings.duck?.buses);
    this.ducker.watch(bus);
    this.ducker.update(now);
  }

  setPan(bus: NamedBus, pan: number, timing: Timing | undefined): void {
    this.change(bus, bus.controls.pan, bus.state.pan = pan, this.tweenOf(timing));
  }

  setRate(bus: NamedBus, rate: number, timing: Timing | undefined): void {
    this.change(bus, bus.controls.rate, rate, this.tweenOf(timing));
    bus.hasRate = true;
    this.#inheritRates();
    this.#readBack(bus);
  }

  setSend(bus: NamedBus, to: string, level: number, timing: Timing | undefined): void {
    this.check(bus.state.bus, { sends: { [to]: level } });
    this.#rampSend(bus, to, level, this.tweenOf(timing));
    this.#readBack(bus);
  }

  /** Holds each of a bus's settings where it is, and drops its ramps that have not begun. */
  holdRamps(bus: NamedBus): void {
    const { volume, pan, rate, sends, chain } = bus.controls, now = this.host.unmixed;
    for (const parameter of [volume, pan, rate, ...sends.map(({ share }) => share)]) {
      parameter.hold(now);
    }
    chain.hold(now);
    this.#readBack(bus);
    this.ducker.update(now);
  }

  /** Forgets a bus whose sound has been stopped. The buses that fed it go on to its own output. */
  remove(bus: NamedBus): void {
    const { bus: name } = bus.state, { named, group } = this.shared, now = this.host.unmixed;
    this.#buses.delete(name);
    for (const child of this.#buses.values()) {
      if (child.parent === bus) this.configure(child, { output: bus.parent!.state.bus });
    }
    // Sends still find it by its name while it fades, so its name is dropped only at a later removal.
    for (const [other, { frozenAt }] of named) {
      if (!this.find(other) && frozenAt < now - group.lagSeconds) named.delete(other);
    }
    if (name === DEFAULT_BUS || name === SPEECH_BUS) this.get(name);
    this.ducker.update(now);
  }

  /** Notes that a voice begins or ceases to be heard at `time`. */
  setSounding(bus: NamedBus, sounding: boolean, time: number): void {
    bus.voices += sounding ? 1 : -1;
    if (bus.voices === Number(sounding) && bus.path.some(({ state }) => state.duck)) {
      this.ducker.update(time);
    }
  }

  /** Warns of names that belong to no bus. `subject` is what names them, such as "A send". */
  warnOfMissing(subject: string, names: readonly string[] | undefined): void {
    for (const name of names ?? []) {
      if (this.find(name) || this.#warned.get(subject + name)) continue;
      this.#warned.add(subject + name, true);
      this.warn(
        `${subject} names the bus ${
          quote(name)
        }, which does not exist. It takes effect once that bus is made.`,
      );
    }
  }

  warnOfSidechains(chain: readonly ChainEffect[] | null | undefined): void {
    this.warnOfMissing("A sidechain", chain?.flatMap((effect) => Object(effect).sidechain ?? []));
  }

  tweenOf(timing: Timing | undefined): Tween | undefined {
    const [first] = this.host.outputs;
    return tweenOf(timing, first?.graph.clock);
  }

  /** Ramps a parameter of a bus. It jumps if nothing sounds on the bus and no time is given. */
  change(
    bus: NamedBus,
    parameter: Parameter,
    value: number,
    tween?: Tween,
    now = this.host.unmixed,
  ): void {
    if (this.heard(bus) || isTimed(tween)) parameter.rampTo(value, now, tween);
    else parameter.jump(value, now);
  }

  #rampSend(bus: NamedBus, to: string, level: number, tween: Tween | undefined): void {
    const { shared } = this;
    this.change(
      bus,
      sendLevel(bus.controls, to, shared.group, shared, this.host.unmixed),
      level,
      tween,
    );
    if (level > 0) this.warnOfMissing("A send", [to]);
  }

  /** Brings a bus's state in line with where its parameters are going. */
  #readBack({ state, controls }: NamedBus): void {
    state.pan = controls.pan.target;
    storeBusSettings(state, { volume: controls.volume.target, sends: levelsOf(controls) });
    if (controls.rate.target === 1) delete state.rate;
    else state.rate = controls.rate.target;
  }

  /** Fades a bus's sound across to another bus. */
  #relink(bus: NamedBus, to: NamedBus): void {
    const { group } = this.shared,
      { controls } = bus,
      longAgo = this.host.unmixed - group.lagSeconds;
    const link = { to: to.controls, share: group.magnitude(0) };
    controls.links = [...controls.links.filter(({ share }) => !share.restsAt(0, longAgo)), link];
    for (const each of controls.links) this.change(bus, each.share, Number(each === link));
    bus.parent = to;
    this.#inheritRates();
  }

  #inheritRates(): void {
    for (const { controls, path } of this.#buses.values()) {
      controls.rates = path.flatMap((bus) => bus.hasRate ? [bus.controls.rate] : []);
    }
  }
}
