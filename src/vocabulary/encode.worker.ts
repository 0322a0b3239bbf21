import { serve } from '../support/worker-pool.ts';
import { runTask } from './task.ts';

serve(runTask);
