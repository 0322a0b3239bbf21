import type { Pcm } from '../sound.ts';
import { findAcceptance } from './acceptance.ts';
import { classifyDifference } from './classify.ts';
import { type Comparison, withRemark } from './difference.ts';
import type { Tolerance } from './tolerance.ts';

/** Compares bit for bit, or within a tolerance, and says what kind of difference there is. */
export function compareSounds(expected: Pcm, actual: Pcm, tolerance?: Tolerance): Comparison {
  const difference = classifyDifference(expected, actual);
  if (!difference) return { passed: true };
  if (!tolerance) return { passed: false, difference };
  if (findAcceptance(expected, actual, tolerance)) return { passed: true, difference };
  const isAtEdge = tolerance.shift && findAcceptance(expected, actual, tolerance, { judgesEdges: false });
  const reason = isAtEdge ? ', because sound is gained or lost at its start or end' : '';
  return { passed: false, difference: withRemark(difference, `beyond the tolerance ${tolerance.text}${reason}`) };
}
