/** First-fit allocation of ranges in an unbounded space. */
export class Allocator {
  /** The highest end that any range has had. */
  peak = 0;
  /** The free ranges, in order. */
  readonly gaps = [{ start: 0, end: Number.POSITIVE_INFINITY }];

  take(size: number): number {
    const place = this.gaps.findIndex((gap) => gap.end - gap.start >= size);
    const gap = this.gaps[place];
    const { start } = gap;
    gap.start += size;
    if (gap.start === gap.end) this.gaps.splice(place, 1);
    this.peak = Math.max(this.peak, start + size);
    return start;
  }

  release(start: number, size: number): void {
    if (size === 0) return;
    const place = this.gaps.findIndex((gap) => gap.start > start);
    const freed = { start, end: start + size };
    if (this.gaps[place].start === freed.end) freed.end = this.gaps.splice(place, 1)[0].end;
    if (this.gaps[place - 1]?.end === start) this.gaps[place - 1].end = freed.end;
    else this.gaps.splice(place, 0, freed);
  }
}
