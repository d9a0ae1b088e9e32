import { failure } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import type { Parameter, ParameterGroup } from "../dsp/parameter.ts";
import type { BusControls, BusLink, SharedControls } from "../graph/controls.ts";

/** A link to whichever bus has a name just now. */
class Send implements BusLink {
  constructor(readonly name: string, readonly share: Parameter, readonly shared: SharedControls) {}

  get to(): BusControls | undefined {
    return this.shared.named.get(this.name);
  }
}

/** The controls of a voice or of a bus. */
interface Sender {
  sends: readonly BusLink[];
}

/** Gives the level of the send to a bus, and makes that send at 0 if it is new. */
export function sendLevel(
  sender: Sender,
  name: string,
  group: ParameterGroup,
  shared: SharedControls,
  now: number,
): Parameter {
  const known = (sender.sends as Send[]).find((send) => send.name === name);
  if (known) return known.share;
  const used = sender.sends.filter(({ share }) => !share.restsAt(0, now));
  if (used.filter(({ share }) => share.target > 0).length >= LIMITS.sends) {
    throw failure("engine_busy", `set_send: the limit of ${LIMITS.sends} sends has been reached.`);
  }
  const send = new Send(name, group.magnitude(0), shared);
  sender.sends = [...used, send];
  return send.share;
}

/** The levels that the sends are at or are ramping to, by their buses' names. Zeros are left out. */
export function levelsOf(sender: Sender): Record<string, number> {
  return Object.fromEntries(
    (sender.sends as Send[]).flatMap(({ name, share: { target } }) =>
      target > 0 ? [[name, target]] : []
    ),
  );
}
