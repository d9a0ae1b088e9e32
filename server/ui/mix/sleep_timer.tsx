import { X } from "lucide-preact";
import type { VNode } from "preact";
import { Chip, IconButton } from "../controls/buttons.tsx";
import { TextForm } from "../controls/fields.tsx";
import { useTicks } from "../controls/ticks.ts";
import { timerAsNow } from "../state/actions.ts";
import { attempt, request } from "../state/requests.ts";
import { timerEndsAt } from "../state/store.ts";
import { undoable } from "../state/undo.ts";
import { formatClock, formatDuration, formatMoment } from "../text/duration.ts";
import { askedLength } from "../state/lengths.ts";

const TIMERS = ["15 min", "30 min", "1 h", "2 h"];

function Countdown({ endsAt }: { endsAt: number }): VNode {
  useTicks();
  return <span role="timer">{formatClock(endsAt - Date.now() + 999)}</span>;
}

async function setTimer(text: string): Promise<boolean> {
  const durationMs = askedLength(text);
  if (durationMs === null) return false;
  const revert = timerAsNow(), setting = request("POST", "timer", { durationMs });
  if (timerEndsAt.value === null) return await attempt(setting);
  return await undoable(`Changed the timer to ${formatDuration(durationMs)}.`, setting, revert);
}

const cancel = (): unknown =>
  undoable("Cancelled the timer.", request("DELETE", "timer"), timerAsNow());

export function SleepTimer(): VNode {
  const endsAt = timerEndsAt.value;
  return (
    <section>
      <h2>Sleep timer</h2>
      {endsAt !== null && (
        <p class="countdown">
          <Countdown endsAt={endsAt} />
          <small>Ends at {formatMoment(endsAt)}</small>
          <IconButton icon={X} label="Cancel the timer" onClick={cancel} />
        </p>
      )}
      <div class="chips">
        {TIMERS.map((label) => <Chip key={label} onClick={() => setTimer(label)}>{label}</Chip>)}
      </div>
      <TextForm
        id="timer"
        label="Another length for the timer"
        placeholder="Or 45 min, 1h30, 1:30"
        action="Set"
        onSubmit={setTimer}
      />
    </section>
  );
}
