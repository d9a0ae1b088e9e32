import { useSignal } from "@preact/signals";
import { X } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { Chip, IconButton, TextForm } from "./controls.tsx";
import { parseDuration } from "./duration.ts";
import { complain, send, timerEndsAt } from "./store.ts";

const TIMERS = ["15 min", "30 min", "1 h", "2 h"];
const DAY_MS = 86_400_000;

function Countdown({ endsAt }: { endsAt: number }): VNode {
  const tick = useSignal(0);
  useEffect(() => {
    const timer = setInterval(() => tick.value++, 500);
    return () => clearInterval(timer);
  }, []);
  const seconds = Math.max(0, Math.ceil((endsAt - Date.now()) / 1000));
  const pad = (part: number): string => String(part % 60).padStart(2, "0");
  const hours = seconds >= 3600 ? `${Math.floor(seconds / 3600)}:` : "";
  return (
    <span role="timer" data-tick={tick.value}>
      {hours}
      {pad(Math.floor(seconds / 60))}:{pad(seconds)}
    </span>
  );
}

async function setTimer(text: string): Promise<boolean> {
  const durationMs = parseDuration(text);
  if (durationMs === null) {
    complain(new Error(`“${text}” is not a length of time. Try 45, 90 min, 1h30 or 1:30.`));
  }
  return durationMs !== null && await send("timer", { durationMs });
}

export function SleepTimer(): VNode {
  const endsAt = timerEndsAt.value;
  return (
    <section>
      <h2>Sleep timer</h2>
      {endsAt !== null && (
        <p class="countdown">
          <Countdown endsAt={endsAt} />
          <small>
            Ends at {new Date(endsAt).toLocaleString([], {
              hour: "numeric",
              minute: "2-digit",
              ...endsAt - Date.now() > DAY_MS && { month: "short", day: "numeric" },
            })}
          </small>
          <IconButton
            icon={X}
            label="Cancel the timer"
            onClick={() => send("timer", undefined, "DELETE")}
          />
        </p>
      )}
      <div class="chips">
        {TIMERS.map((label) => (
          <Chip key={label} onClick={() => setTimer(label)}>
            {label}
          </Chip>
        ))}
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
