import { setTimeout as delay } from 'node:timers/promises';

/** An answer that comes sooner is shown whole, with no flicker. */
const FIRST_LOOK_MS = 300;
const NEXT_LOOK_MS = 700;

/** Waits for a slow answer, and meanwhile shows what is known so far. */
export async function meanwhile<T>(
  whole: Promise<T>,
  askSoFar: () => Promise<T | undefined>,
  show: (soFar: T) => void,
): Promise<T> {
  let isDone = false;
  const look = async (): Promise<void> => {
    for (await delay(FIRST_LOOK_MS); !isDone; await delay(NEXT_LOOK_MS)) {
      const soFar = await askSoFar().catch(() => undefined);
      if (soFar !== undefined && !isDone) show(soFar);
    }
  };
  void look();
  try {
    return await whole;
  } finally {
    isDone = true;
  }
}
