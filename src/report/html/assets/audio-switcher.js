/** Plays one track of a switcher at a time, and keeps the position when the track changes. */
class AudioSwitcher {
  static #made = new WeakMap();
  /** @type {AudioSwitcher | undefined} The switcher that was last played. */
  static #active;

  /** @param {Element} part any element of a switcher */
  static of(part) {
    const element = part.closest('.switcher');
    if (!AudioSwitcher.#made.has(element)) AudioSwitcher.#made.set(element, new AudioSwitcher(element));
    return AudioSwitcher.#made.get(element);
  }

  #element;
  #tracks;
  #playing = false;
  /** In seconds; while it plays, the audio element knows better. */
  #position = 0;
  #frame = 0;

  /** @param {HTMLElement} element */
  constructor(element) {
    this.#element = element;
    this.#tracks = [...element.querySelectorAll('.track')];
    // The end of the sound pauses it too, as does a key on a headset.
    const notePause = ({ target }) => {
      if (target === this.#audio && target.paused) this.#stop();
    };
    element.addEventListener('pause', notePause, { capture: true });
  }

  get #audio() {
    return this.#element.querySelector('.current audio');
  }

  get #seconds() {
    return Number(this.#element.dataset.seconds);
  }

  toggle() {
    if (this.#playing) this.#stop();
    else this.#play();
  }

  /** @param {number} index */
  choose(index) {
    const wasPlaying = this.#playing;
    this.#stop();
    // While a pinned track plays, the one that it is being compared with stays in view.
    const isPinned = this.#tracks[index].classList.contains('pinned');
    for (const [each, track] of this.#tracks.entries()) {
      track.classList.toggle('current', each === index);
      if (!isPinned) track.classList.toggle('shown', each === index);
    }
    const button = this.#element.querySelectorAll('.chip input')[index];
    if (button) button.checked = true;
    if (wasPlaying) this.#play();
  }

  /** Plays the track whose `plots` were clicked, from a share of their width. */
  playFrom(plots, share) {
    this.#stop();
    this.choose(this.#tracks.indexOf(plots.closest('.track')));
    this.#position = share * this.#seconds;
    this.#play();
  }

  #play() {
    if (AudioSwitcher.#active !== this) {
      if (AudioSwitcher.#active) AudioSwitcher.#active.#release();
      // The other tracks load now, so that a switch is immediate.
      for (const audio of this.#element.querySelectorAll('audio')) audio.preload = 'auto';
    }
    AudioSwitcher.#active = this;
    const audio = this.#audio;
    audio.currentTime = this.#position;
    audio.play().catch((error) => {
      // A quick switch aborts the start of the track before it.
      if (error.name !== 'AbortError') this.#stop();
    });
    this.#playing = true;
    this.#show();
  }

  #stop() {
    if (!this.#playing) return;
    const audio = this.#audio;
    this.#position = audio.ended ? 0 : audio.currentTime;
    this.#playing = false;
    audio.pause();
    this.#show();
  }

  /** A browser keeps only so many sounds loaded, so a switcher that is left gives its own up. */
  #release() {
    this.#stop();
    for (const audio of this.#element.querySelectorAll('audio')) {
      audio.preload = 'none';
      audio.replaceWith(audio.cloneNode());
      audio.removeAttribute('src');
      audio.load();
    }
  }

  #show() {
    const element = this.#element;
    const position = this.#playing ? this.#audio.currentTime : this.#position;
    element.style.setProperty('--progress', position / this.#seconds);
    element.querySelector('.clock span').textContent = (Number(element.dataset.offset) + position).toFixed(2);
    element.querySelector('.play').setAttribute('aria-pressed', this.#playing);
    cancelAnimationFrame(this.#frame);
    if (this.#playing) this.#frame = requestAnimationFrame(() => this.#show());
  }
}

document.addEventListener('click', ({ target, clientX }) => {
  if (target.closest('.play')) AudioSwitcher.of(target).toggle();
  const plots = target.closest('.plots');
  if (!plots) return;
  const { left, width } = plots.getBoundingClientRect();
  AudioSwitcher.of(plots).playFrom(plots, (clientX - left) / width);
});

document.addEventListener('change', ({ target }) => {
  if (target.closest('.switcher')) AudioSwitcher.of(target).choose(Number(target.value));
});
