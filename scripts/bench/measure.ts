/** One line of the report. */
export interface Figure {
  work: string;
  sonal: string;
  peer: string;
  /** Sonal's figure relative to the peer's. */
  result: string;
  target: string;
  met: boolean;
}

export function percentile(values: number[], part: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor(part * values.length)]!;
}

export function median(values: number[]): number {
  return percentile(values, 0.5);
}

/** Measures the seconds that `work` takes. */
export async function timed(work: () => unknown): Promise<number> {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

/**
 * Measures each rival once per round. The rivals alternate, so that a machine whose speed drifts
 * favours none.
 */
export async function alternate<Name extends string, Value>(
  rounds: number,
  rivals: Record<Name, () => Promise<Value>>,
): Promise<Record<Name, Value[]>> {
  const figures = {} as Record<Name, Value[]>;
  for (let round = 0; round < rounds; round++) {
    for (const name in rivals) (figures[name] ??= []).push(await rivals[name]());
  }
  return figures;
}

/** Reports Sonal's cost beside a peer's. The target is a ratio of `maxRatio` or less. */
export function costFigure(
  work: string,
  own: number,
  peerName: string,
  peer: number,
  format: (cost: number) => string,
  maxRatio = 1,
): Figure {
  return {
    work,
    sonal: format(own),
    peer: `${peerName} ${format(peer)}`,
    result: `${(own / peer).toFixed(2)} times`,
    target: `${maxRatio} or less`,
    met: own <= maxRatio * peer,
  };
}

/** Measures the rivals as `alternate` does, and returns the median for each. */
export async function medians<Name extends string>(
  rounds: number,
  rivals: Record<Name, () => Promise<number>>,
): Promise<Record<Name, number>> {
  const figures = Object.entries<number[]>(await alternate(rounds, rivals));
  return Object.fromEntries(figures.map(([name, values]) => [name, median(values)])) as never;
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}
