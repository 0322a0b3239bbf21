/** Draws a track's waveform and spectrogram when it is first looked at, so that the page need hold only the sound. */
const PICTURE_RATE = 16_000;
const PICTURE_WIDTH = 540;
const WAVEFORM_HEIGHT = 46;
const SPECTROGRAM_HEIGHT = 112;
const FFT_SIZE = 1024;

/** In place, by radix 2. */
function fourierTransform(real, imaginary) {
  const size = real.length;
  for (let i = 1, reversed = 0; i < size; i++) {
    let bit = size >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed ^= bit;
    if (i < reversed) [real[i], real[reversed]] = [real[reversed], real[i]];
  }
  for (let half = 1; half < size; half *= 2) {
    for (let k = 0; k < half; k++) {
      const [cos, sin] = [Math.cos((Math.PI * k) / half), -Math.sin((Math.PI * k) / half)];
      for (let even = k, odd = k + half; odd < size; even += 2 * half, odd += 2 * half) {
        const turnedReal = cos * real[odd] - sin * imaginary[odd];
        const turnedImaginary = sin * real[odd] + cos * imaginary[odd];
        real[odd] = real[even] - turnedReal;
        imaginary[odd] = imaginary[even] - turnedImaginary;
        real[even] += turnedReal;
        imaginary[even] += turnedImaginary;
      }
    }
  }
}

function addCanvas(plots, name, height) {
  const canvas = Object.assign(document.createElement('canvas'), { width: PICTURE_WIDTH, height, className: name });
  canvas.setAttribute('role', 'img');
  canvas.setAttribute('aria-label', name);
  return plots.appendChild(canvas).getContext('2d');
}

function drawWaveform(plots, samples, samplesPerColumn) {
  const context = addCanvas(plots, 'waveform', WAVEFORM_HEIGHT);
  const middle = WAVEFORM_HEIGHT / 2;
  context.fillStyle = '#c4a9ff';
  for (let x = 0; x < PICTURE_WIDTH; x++) {
    const column = samples.subarray(Math.floor(x * samplesPerColumn), Math.ceil((x + 1) * samplesPerColumn));
    const [top, bottom] = [Math.max, Math.min].map((pick) => column.reduce((a, b) => pick(a, b), 0));
    context.fillRect(x, middle * (1 - top) - 0.5, 1, middle * (top - bottom) + 1);
  }
}

function drawSpectrogram(plots, samples, samplesPerColumn, maxFrequency) {
  const { windowSeconds, floor, ceiling, palette } = JSON.parse(plots.closest('.phrases').dataset.spectrogram);
  const context = addCanvas(plots, 'spectrogram', SPECTROGRAM_HEIGHT);
  const image = context.createImageData(PICTURE_WIDTH, SPECTROGRAM_HEIGHT);
  const length = windowSeconds * PICTURE_RATE;
  const hann = Float32Array.from({ length }, (_, i) => Math.sin((Math.PI * (i + 1)) / (length + 1)) ** 2);
  const binsPerRow = (maxFrequency * FFT_SIZE) / PICTURE_RATE / SPECTROGRAM_HEIGHT;
  const shades = palette.length / 3;
  for (let x = 0; x < PICTURE_WIDTH; x++) {
    const start = Math.round((x + 0.5) * samplesPerColumn - length / 2);
    const [real, imaginary] = [new Float32Array(FFT_SIZE), new Float32Array(FFT_SIZE)];
    real.set(hann.map((weight, i) => weight * (samples[start + i] ?? 0)));
    fourierTransform(real, imaginary);
    for (let row = 0; row < SPECTROGRAM_HEIGHT; row++) {
      let power = 0;
      for (let bin = Math.floor(row * binsPerRow); bin < (row + 1) * binsPerRow; bin++) {
        power = Math.max(power, real[bin] ** 2 + imaginary[bin] ** 2);
      }
      const level = (10 * Math.log10(power / (length / 4) ** 2) - floor) / (ceiling - floor);
      const shade = Math.max(0, Math.min(shades - 1, Math.floor(level * shades)));
      const pixel = (SPECTROGRAM_HEIGHT - 1 - row) * PICTURE_WIDTH + x;
      image.data.set([...palette.slice(3 * shade, 3 * shade + 3), 255], 4 * pixel);
    }
  }
  context.putImageData(image, 0, 0);
}

function flacOf(track) {
  const address = track.querySelector('audio').src;
  return Uint8Array.from(atob(address.slice(address.indexOf(',') + 1)), (character) => character.charCodeAt(0));
}

/** From the header of the FLAC file. */
function sampleRateOf(flac) {
  return new DataView(flac.buffer).getUint32(18) >>> 12;
}

function lengthOf(flac) {
  return new DataView(flac.buffer).getUint32(22) / sampleRateOf(flac);
}

/** Draws the tracks of a phrase that are in view. They share their axes, so that they can be compared by eye. */
async function drawPictures(phrase) {
  const tracks = [...phrase.querySelectorAll('.track:is(.pinned, .shown)')];
  const files = tracks.map(flacOf);
  const maxFrequency = Math.max(...files.map(sampleRateOf)) / 2;
  phrase.dataset.seconds = Math.max(...files.map(lengthOf));
  const samplesPerColumn = (phrase.dataset.seconds * PICTURE_RATE) / PICTURE_WIDTH;
  for (const [index, track] of tracks.entries()) {
    const plots = track.querySelector('.plots');
    if (plots.hasChildNodes()) continue;
    const textContent = `${Number((maxFrequency / 1000).toFixed(1))} kHz`;
    plots.append(Object.assign(document.createElement('span'), { className: 'axis', textContent }));
    const sound = await new OfflineAudioContext(1, 1, PICTURE_RATE).decodeAudioData(files[index].buffer);
    drawWaveform(plots, sound.getChannelData(0), samplesPerColumn);
    drawSpectrogram(plots, sound.getChannelData(0), samplesPerColumn, maxFrequency);
  }
}

document.addEventListener('click', ({ target }) => {
  const opener = target.closest('.label')?.querySelector('.open');
  const phrase = opener?.closest('.phrase');
  if (phrase) opener.setAttribute('aria-expanded', phrase.classList.toggle('opened'));
});

// Whatever opens a phrase, or shows another of its tracks, changes a class.
const phraseTable = document.querySelector('.phrases');
new MutationObserver((changes) => {
  for (const phrase of new Set(changes.map(({ target }) => target.closest('.opened'))))
    if (phrase) drawPictures(phrase);
}).observe(phraseTable, { subtree: true, attributeFilter: ['class'] });
