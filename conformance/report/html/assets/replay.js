// The run as recording.cpp wrote it: frames that each change some slots of one list of numbers.

const NONE = -1;
const FRAMES_PER_SNAPSHOT = 256;

class Replay {
  constructor(recording) {
    this.recording = recording;
    this.slots = recording.slots;
    // A frame without an index is no operation: it marks the start, a gap or the end.
    this.frames = recording.frames.map(([time, text, changes, index, access, value, busy, uncertain, firstCell, cells]) => (
      { time, text: recording.texts[text], changes, index, access, value, busy, uncertain, firstCell, cells }));
    this.last = this.frames.length - 1;
    this.state = new Int32Array(this.slots.count).fill(NONE);
    this.snapshots = [];
    this.frames.forEach((frame, position) => {
      this.apply(frame);
      if (position % FRAMES_PER_SNAPSHOT === 0) this.snapshots.push(this.state.slice());
    });
    this.position = this.last;
    this.listeners = [];
  }

  apply({ changes }) {
    for (let i = 0; i < changes.length; i += 2) this.state[changes[i]] = changes[i + 1];
  }

  /** Calls `listener` now and after every move. */
  watch(listener) {
    this.listeners.push(listener);
    listener();
  }

  seek(position) {
    this.position = clamp(position, 0, this.last);
    const snapshot = Math.floor(this.position / FRAMES_PER_SNAPSHOT);
    this.state.set(this.snapshots[snapshot]);
    for (let i = snapshot * FRAMES_PER_SNAPSHOT + 1; i <= this.position; i++) this.apply(this.frames[i]);
    for (const listener of this.listeners) listener();
  }

  /** The first frame at or after `time`. */
  positionAt(time) {
    return firstIndex(this.last, (position) => this.frames[position].time >= time);
  }

  /** Goes to an operation by its index in the capture; false if the page left it out. */
  seekOperation(index) {
    const position = this.frames.findIndex((frame) => frame.index === index);
    if (position >= 0) this.seek(position);
    return position >= 0;
  }

  /** The operation that last wrote a memory cell, as of now; null if the page holds none. */
  writerOf(cell) {
    if (this.position === this.last) return this.recording.writers[cell] ?? null;
    for (let position = this.position; this.frames[position].index !== undefined; position--) {
      const frame = this.frames[position];
      if (cell >= frame.firstCell && cell < frame.firstCell + frame.cells) return frame;
    }
    return null;
  }

  changesGlass({ changes }) {
    const { glass, layout } = this.slots;
    return changes.some((slot, i) => i % 2 === 0 && (slot === layout || (slot >= glass && (slot - glass) % 2 === 0)));
  }

  get frame() { return this.frames[this.position]; }
  get status() { return this.recording.texts[this.state[this.slots.status]]; }
  byte(cell) { return this.state[this.slots.memory + cell]; }
  label(code) { return this.recording.roms[this.state[this.slots.rom]][code]; }
  counter(chip) { return this.state[this.slots.counters + chip]; }

  /** The glass: its layout, and for each cell its dots and the memory cell that it shows. */
  get picture() {
    const layout = this.recording.layouts[this.state[this.slots.layout]];
    const slots = range(layout.columns * layout.rows).map((i) => this.slots.glass + 2 * i);
    return {
      layout,
      tiles: slots.map((slot) => this.recording.tiles[this.state[slot]]),
      cells: slots.map((slot) => this.state[slot + 1]),
    };
  }
}
