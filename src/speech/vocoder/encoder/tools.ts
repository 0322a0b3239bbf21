import type { Quantiser } from '../format.ts';
import { Components } from './components.ts';
import type { Fitter } from './fit.ts';
import { Prices } from './prices.ts';
import { ChangeSearch } from './search-changes.ts';

/** What the encoder sets up once for a sample rate and a quantiser. None of it remembers anything of a recording. */
export interface Tools {
  fitter: Fitter;
  components: Components;
  prices: Prices;
  search: ChangeSearch;
}

export function makeTools(fitter: Fitter, quantiser: Quantiser): Tools {
  const components = new Components(quantiser);
  const prices = new Prices(quantiser.odds);
  return { fitter, components, prices, search: new ChangeSearch(components.size, prices) };
}
