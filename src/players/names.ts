import { CODER_NAMES, type CoderName } from '../speech/coder.ts';

/** A player for each coder, and `talk`, which holds them all. */
export const PLAYER_NAMES = [...CODER_NAMES, 'talk'] as const;
export type PlayerName = (typeof PLAYER_NAMES)[number];

export function isPlayerName(text: string): text is PlayerName {
  return (PLAYER_NAMES as readonly string[]).includes(text);
}

export function canPlay(player: PlayerName, coder: CoderName): boolean {
  return player === 'talk' || player === coder;
}
