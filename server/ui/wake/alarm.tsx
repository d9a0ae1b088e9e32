import { AlarmClock } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { Chip } from "../controls/buttons.tsx";
import { send } from "../state/requests.ts";
import { mix } from "../state/store.ts";
import { formatMoment } from "../text/duration.ts";

/** Shows a ringing or snoozed alarm, above whichever view is open. */
export function Alarm(): VNode | null {
  const { alarm } = mix.value, isRinging = alarm?.snoozedUntil === null;
  useEffect(() => void (isRinging && scrollTo(0, 0)), [isRinging]);
  if (!alarm) return null;
  return (
    <section class={isRinging ? "alarm ringing" : "alarm"} aria-label="Alarm">
      <div class="row" role="alert">
        <AlarmClock size={isRinging ? 36 : 24} strokeWidth={1.5} aria-hidden="true" />
        <div class="title">
          <strong>
            {alarm.snoozedUntil ? `Snoozed until ${formatMoment(alarm.snoozedUntil)}` : alarm.time}
          </strong>
          <span>{alarm.name}</span>
        </div>
      </div>
      <div class="actions">
        {isRinging && <Chip class="chip main" onClick={() => send("snooze")}>Snooze</Chip>}
        <Chip
          key={isRinging}
          aria-label="Stop the alarm"
          onClick={() => send("alarm", undefined, "DELETE")}
        >
          Stop
        </Chip>
      </div>
    </section>
  );
}
