import { DECODER_NAMES, type DecoderName } from '../speech/coder.ts';

/** A player for each coder, and `talk` for them all. It is `talk_fm` when it has a tune to play, and smaller otherwise. */
export const PLAYER_NAMES = [...DECODER_NAMES, 'talk', 'talk_fm'] as const;
export type PlayerName = (typeof PLAYER_NAMES)[number];

export function isPlayerName(text: string): text is PlayerName {
  return (PLAYER_NAMES as readonly string[]).includes(text);
}

export function canPlay(player: PlayerName, coder: DecoderName): boolean {
  return player === 'talk' || player === 'talk_fm' || player === coder;
}
