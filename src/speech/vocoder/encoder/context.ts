import type { Quantiser } from '../format.ts';
import { BitCosts } from './bit-costs.ts';
import { Components } from './components.ts';
import type { Fitter } from './fit.ts';
import { ChangeSearch } from './search-changes.ts';

/** What the encoder sets up once for a sample rate and a quantiser. None of it remembers anything of a recording. */
export interface EncoderContext {
  fitter: Fitter;
  components: Components;
  bitCosts: BitCosts;
  search: ChangeSearch;
}

export function createContext(fitter: Fitter, quantiser: Quantiser): EncoderContext {
  const components = new Components(quantiser);
  const bitCosts = new BitCosts(quantiser.odds);
  return { fitter, components, bitCosts, search: new ChangeSearch(components.size, bitCosts) };
}
