/** Other codecs, run through their own programs: Debian's codec2, speex, opus-tools, sox, and ffmpeg with libavcodec-extra. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export interface Peer {
  name: string;
  /** They turn `in.raw` into `out.raw`: 8 kHz, 16 bits, mono. */
  commands: string[];
}

const SOX_RAW = '-t raw -r 8000 -e signed -b 16 -c 1';
const FFMPEG_RAW = '-f s16le -ar 8000 -ac 1';

export function codec2(bitrate: number): Peer {
  const commands = [`c2enc ${bitrate} in.raw coded.bit`, `c2dec ${bitrate} coded.bit out.raw`];
  return { name: `Codec 2 ${bitrate}`, commands };
}

export function speex(bitrate: number): Peer {
  const commands = [`speexenc -n --rate 8000 --bitrate ${bitrate} in.raw coded.spx`, 'speexdec coded.spx out.raw'];
  return { name: `Speex ${bitrate}`, commands };
}

export function amr(bitrate: number): Peer {
  const encode = `ffmpeg ${FFMPEG_RAW} -i in.raw -c:a libopencore_amrnb -b:a ${bitrate} coded.amr`;
  return {
    name: `AMR ${bitrate}`,
    commands: [encode, `ffmpeg -c:a libopencore_amrnb -i coded.amr ${FFMPEG_RAW} out.raw`],
  };
}

/** The bit rate is an aim: Opus spends what the sound needs. */
export function opus(bitrate: number): Peer {
  const encode = `opusenc --raw --raw-rate 8000 --raw-chan 1 --bitrate ${bitrate / 1000} in.raw coded.opus`;
  return { name: `Opus ${bitrate}`, commands: [encode, 'opusdec --rate 8000 --no-dither coded.opus out.raw'] };
}

function throughSox(name: string, format: string): Peer {
  return {
    name,
    commands: [`sox -D ${SOX_RAW} in.raw ${format}`, `sox -D ${format.split(' ').at(-1)} ${SOX_RAW} out.raw`],
  };
}

export const LPC10 = throughSox('LPC-10 2400', 'coded.lpc10');
export const IMA = throughSox('IMA 32000', '-e ima-adpcm coded.wav');

/** The samples after coding and decoding. */
export function runPeer({ name, commands }: Peer, samples: Int16Array): Int16Array {
  const folder = mkdtempSync(join(tmpdir(), 'peer-'));
  try {
    writeFileSync(join(folder, 'in.raw'), samples);
    for (const command of commands) {
      const [program, ...options] = command.split(' ');
      execFileSync(program, options, { cwd: folder, stdio: 'ignore' });
    }
    return new Int16Array(new Uint8Array(readFileSync(join(folder, 'out.raw'))).buffer);
  } catch (cause) {
    throw new Error(`could not run ${name}; docs/speech-quality.md lists the packages to install`, { cause });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
