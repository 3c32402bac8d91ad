/** In milliseconds. Time that is lost beyond this is not caught up with. */
const LONGEST_LAG = 100;

/** Tells how many steps keep a simulation level with the clock. */
export class Pace {
  /** Seconds of the clock that the simulation was too slow for. */
  lost = 0;
  private due: number | undefined;

  /** `period` is the milliseconds of the clock for each step. */
  constructor(private readonly period: number) {}

  /** Whether a step is due, which then counts as taken. */
  take(now = performance.now()): boolean {
    this.due ??= now;
    if (now < this.due) return false;
    const excess = Math.max(now - this.due - LONGEST_LAG, 0);
    this.lost += excess / 1000;
    this.due += excess + this.period;
    return true;
  }

  /** In milliseconds. */
  untilNext(now = performance.now()): number {
    return Math.max((this.due ?? now) - now, 0);
  }
}
