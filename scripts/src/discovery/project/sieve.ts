// One pass over a file's bytes tells every probe whether its patterns are worth running there. The pass notes which
// runs of three bytes occur; a word may be in the file only if all of its runs do.

/** Words of which every match of some patterns holds at least one. */
export interface Clue {
  readonly id: number;
}

export interface Sifting {
  lineEnds: number;
  /** The clues that may be in the file. */
  found: readonly Clue[];
  /** How many clues there were to look for. */
  sought: number;
}

/** How far `sift` writes and reads past the end of a file. */
export const SIFT_MARGIN = 8;

/** For each slot, the mark of the last file that had a run in it. Marks spare clearing the table for each file. */
const marks = new Uint8Array(1 << 16);
let mark = 0;
/** The words by the slot of their first run, so that most are ruled out by one look. */
const words = new Map<number, { clue: Clue; others: number[] }[]>();
let firstSlots = new Uint16Array();
let sought = 0;

/** Multiplying by it hashes the low three bytes of a number: its own low byte is zero, so the fourth falls off the top. */
const FACTOR = 0x3779b100;

/** Each word is ASCII and has three characters or more. */
export function clue(...spellings: string[]): Clue {
  const made = { id: sought++ };
  for (const word of spellings) {
    const runAt = (at: number): number =>
      Math.imul(
        word.charCodeAt(at) | (word.charCodeAt(at + 1) << 8) | (word.charCodeAt(at + 2) << 16),
        FACTOR,
      ) >>> 16;

    if (word.length < 3) throw new Error(`"${word}" is too short for a clue.`);

    const others: number[] = [];
    for (let at = 1; at + 3 <= word.length; at++) others.push(runAt(at));
    words.set(runAt(0), [...(words.get(runAt(0)) ?? []), { clue: made, others }]);
  }

  firstSlots = Uint16Array.from(words.keys());
  return made;
}

/**
 * Marks the runs, four bytes a turn, and counts the line feeds on the way. It calls nothing and is handed its table,
 * since a bundle makes variables of a module's constants, which V8 would check on every turn.
 */
function markRuns(
  view: DataView,
  start: number,
  end: number,
  table: Uint8Array,
  value: number,
): number {
  const factor = FACTOR;
  let lineEnds = 0;
  for (let at = start; at < end; at += 4) {
    const four = view.getInt32(at, true);
    const later = view.getInt32(at + 2, true);
    table[Math.imul(four, factor) >>> 16] = value;
    table[Math.imul(four >>> 8, factor) >>> 16] = value;
    table[Math.imul(later, factor) >>> 16] = value;
    table[Math.imul(later >>> 8, factor) >>> 16] = value;

    // A line feed becomes a zero byte, a zero byte becomes 1 and any other 0, and the product adds the four up.
    const zeroed = four ^ 0x0a0a0a0a;
    const ones = (~(((zeroed & 0x7f7f7f7f) + 0x7f7f7f7f) | zeroed) >>> 7) & 0x01010101;
    lineEnds += Math.imul(ones, 0x01010101) >>> 24;
  }

  return lineEnds;
}

const NONE: readonly Clue[] = [];

function markedClues(slots: Uint16Array, table: Uint8Array, value: number): readonly Clue[] {
  let found = NONE;
  for (let at = 0; at < slots.length; at++) {
    const slot = slots[at] as number;
    if (table[slot] !== value) continue;
    for (const word of words.get(slot) ?? []) {
      if (!found.includes(word.clue) && word.others.every(isMarked)) found = [...found, word.clue];
    }
  }
  return found;
}

const isMarked = (slot: number): boolean => marks[slot] === mark;

export function sift(view: DataView, start: number, end: number): Sifting {
  if (++mark > 255) {
    marks.fill(0);
    mark = 1;
  }
  view.setFloat64(end, 0);
  const lineEnds = markRuns(view, start, end, marks, mark);
  return { lineEnds, found: markedClues(firstSlots, marks, mark), sought };
}

/** False only where none of the clue's words is in the file. */
export function mayHold({ found, sought }: Sifting, wanted: Clue): boolean {
  return wanted.id >= sought || found.includes(wanted);
}
