import { type DacRecording, recordingToPcm } from '../audio/dac-recording.ts';
import { type Pcm, type Sound, toPcm } from '../audio/sound.ts';
import { playerFor } from '../players/index.ts';
import { BuildCache, Simulation } from '../simulation/simulation.ts';
import type { SpeechFile } from '../speech/qfm/speech-file.ts';
import type { Messages, PreviewRequest } from './request.ts';
import type { StoredSource } from './sources.ts';

export interface Playback {
  /** The DAC's own output. */
  dac: DacRecording;
  /** The same after the speaker and the change of rate, if they were asked for. */
  sound: Pcm;
  load: number;
  /** The player had nothing to warn of, and did not fault. */
  isClean: boolean;
}

/** Each phrase as a file of its own, so that a message about it names the file and line it came from. */
function asSpeech(phrases: readonly StoredSource[]): SpeechFile[] {
  return phrases.map(({ file, label, line, words }) => ({ file, words, phrases: [{ label, line, offset: 0, words }] }));
}

/** Plays phrases with a bundled player on the emulated chip. Each player is built and translated once. */
export class PreviewPlayer {
  private readonly cache = new BuildCache();

  constructor(
    private readonly request: PreviewRequest,
    private readonly messages: Messages,
  ) {}

  async play(phrases: readonly StoredSource[]): Promise<Playback> {
    const speech = asSpeech(phrases);
    const settings = { ...this.request.play, firmware: playerFor(speech), speech, anyLength: true };
    const simulation = new Simulation(settings, this.cache);
    const { failures } = simulation.run();
    const subject = phrases.length === 1 ? `${phrases[0].file}: "${phrases[0].label}": ` : '';
    for (const warning of simulation.warnings) this.messages.notes.add(warning);
    for (const { message } of failures) this.messages.faults.add(subject + message);
    const { recording: dac, measures } = simulation.machine;
    return {
      dac,
      sound: await deliver(dac, this.request),
      load: measures.peakLoad,
      isClean: failures.length + simulation.warnings.length === 0,
    };
  }
}

/** The DAC's output after the speaker and the change of rate, if they were asked for. */
export async function deliver(
  dac: DacRecording,
  { speaker, rate }: Pick<PreviewRequest, 'speaker' | 'rate'>,
): Promise<Pcm> {
  let sound: Sound | Pcm = recordingToPcm(dac);
  if (speaker) sound = (await import('../audio/speaker.ts')).playThroughSpeaker(dac);
  if (rate !== undefined) sound = await (await import('../audio/resample.ts')).resample(sound, rate);
  return toPcm(sound);
}
