/** Loaded before each test file, so that translated code is compiled as it is in `harness run`. */
import { heedBranchHints } from '../support/v8-flags.ts';

heedBranchHints();
