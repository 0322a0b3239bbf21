/** The bundled players: the only part of a simulation that knows coders. */
export { buildPlayer, translationOf } from './build.ts';
export { loadPlayer, type PlayerLoad, playerFor } from './load.ts';
export { isPlayerName, PLAYER_NAMES, type PlayerName } from './names.ts';
export { wordsFree } from './placement.ts';
export type { PlayerSettings } from './settings.ts';
