// An effect of one's own, which `own_effect.ts` uses.
import type { EffectFactory } from "@sonal/sonal";

const tremolo: EffectFactory<{ hz: number; depth: number }> = ({ sample_rate }) => {
  let phase = 0;
  return {
    process(channels, { hz, depth }) {
      for (let i = 0; i < channels[0]!.length; i++) {
        const gain = 1 - depth * Math.sin(Math.PI * phase) ** 2;
        for (const channel of channels) channel[i]! *= gain;
        phase = (phase + hz / sample_rate) % 1;
      }
    },
  };
};

export default tremolo;
