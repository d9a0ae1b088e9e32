import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";

/** Renders a component that shows a time twice a second. */
export function useTicks(): number {
  const ticks = useSignal(0);
  useEffect(() => {
    const timer = setInterval(() => ticks.value++, 500);
    return () => clearInterval(timer);
  }, []);
  return ticks.value;
}
