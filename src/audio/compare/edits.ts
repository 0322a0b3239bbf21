/** Explains one sound as another with stretches taken out or put in, and nothing else changed. */

export interface Edit {
  kind: 'dropped' | 'repeated' | 'inserted';
  /** Where it happens in the expected sound. */
  at: number;
  length: number;
}

export interface EditScript {
  edits: Edit[];
  /** Samples that the actual sound has over at its end; negative if it stops early. */
  surplus: number;
}

/** The sounds count as in step again once they agree over this many changes of level. Silence proves nothing. */
const CHANGES_TO_AGREE = 16;

/** How many samples in a row are equal, from `a[i]` and `b[j]` on. */
export function matchLength(a: Int16Array, i: number, b: Int16Array, j: number): number {
  const most = Math.min(a.length - i, b.length - j);
  let length = 0;
  while (length < most && a[i + length] === b[j + length]) length++;
  return length;
}

/** The index of the last sample of the run of equal ones that starts at `start`. */
function endOfRun(samples: Int16Array, start: number): number {
  let end = start;
  while (samples[end + 1] === samples[start]) end++;
  return end;
}

export function findEdits(expected: Int16Array, actual: Int16Array): EditScript | undefined {
  return walk(expected, actual, skipHeldLevel) ?? walk(expected, actual, resynchronise);
}

type EditFinder = (expected: Int16Array, i: number, actual: Int16Array, j: number) => Edit | undefined;

/** Follows both sounds to the end of either, asking `findEdit` for an edit wherever they part. */
function walk(expected: Int16Array, actual: Int16Array, findEdit: EditFinder): EditScript | undefined {
  const edits: Edit[] = [];
  let i = 0;
  let j = 0;
  for (;;) {
    const matched = matchLength(expected, i, actual, j);
    i += matched;
    j += matched;
    if (i === expected.length || j === actual.length) {
      return { edits, surplus: actual.length - j - (expected.length - i) };
    }
    const edit = findEdit(expected, i, actual, j);
    if (!edit) return undefined;
    edits.push(edit);
    if (edit.kind === 'dropped') i += edit.length;
    else j += edit.length;
  }
}

/** A starved DAC holds its level, perhaps so often that the sounds never agree for long. */
const skipHeldLevel: EditFinder = (expected, i, actual, j) => {
  const next = endOfRun(actual, j) + 1;
  const resumes = actual[j] === actual[j - 1] && actual[next] === expected[i];
  return resumes ? { kind: 'repeated', at: i, length: next - j } : undefined;
};

/** The shortest stretch of either sound to skip for them to agree again. */
const resynchronise: EditFinder = (expected, i, actual, j) => {
  const actualResumes = continuation(actual, j, expected);
  const expectedResumes = continuation(expected, i, actual);
  for (let length = 1; i + length < expected.length || j + length < actual.length; length++) {
    if (actualResumes(i + length)) return { kind: 'dropped', at: i, length };
    if (!expectedResumes(j + length)) continue;
    const isHeld = actual[j] === actual[j - 1] && endOfRun(actual, j) >= j + length - 1;
    const isEcho = j >= length && matchLength(actual, j - length, actual, j) >= length;
    return { kind: isHeld || isEcho ? 'repeated' : 'inserted', at: i, length };
  }
  return undefined;
};

/** A test of whether `other`, from a given index, goes on as `samples` does from `start`. */
function continuation(samples: Int16Array, start: number, other: Int16Array): (index: number) => boolean {
  const firstChange = endOfRun(samples, start);
  let end = start;
  for (let runs = 0; runs <= CHANGES_TO_AGREE && end < samples.length; runs++) end = endOfRun(samples, end) + 1;
  // With too little left to be sure, the sounds must also end together.
  const mustEndTogether = end === samples.length;
  return (index) => {
    const offset = index - start;
    if (mustEndTogether && end + offset !== other.length) return false;
    // From the first change outwards, so that a long silence is not compared again at every offset.
    for (let k = firstChange; k < end; k++) if (samples[k] !== other[k + offset]) return false;
    for (let k = firstChange - 1; k >= start; k--) if (samples[k] !== other[k + offset]) return false;
    return true;
  };
}
