/** Plays one take of a deck at a time, and keeps the position when the take changes. */
class Deck {
  static #made = new WeakMap();
  /** @type {Deck | undefined} The deck that was last played. */
  static #active;

  /** @param {Element} part any element of a deck */
  static of(part) {
    const element = part.closest('.deck');
    if (!Deck.#made.has(element)) Deck.#made.set(element, new Deck(element));
    return Deck.#made.get(element);
  }

  #element;
  #takes;
  #playing = false;
  /** In seconds; while it plays, the audio element knows better. */
  #position = 0;
  #frame = 0;

  /** @param {HTMLElement} element */
  constructor(element) {
    this.#element = element;
    this.#takes = [...element.querySelectorAll('.take')];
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
    // While a pinned take plays, the one that it is being compared with stays in view.
    const isPinned = this.#takes[index].classList.contains('pinned');
    for (const [each, take] of this.#takes.entries()) {
      take.classList.toggle('current', each === index);
      if (!isPinned) take.classList.toggle('shown', each === index);
    }
    const button = this.#element.querySelectorAll('.chip input')[index];
    if (button) button.checked = true;
    if (wasPlaying) this.#play();
  }

  /** Plays the take that `stage` shows, from a share of its width. */
  playFrom(stage, share) {
    this.#stop();
    this.choose(this.#takes.indexOf(stage.closest('.take')));
    this.#position = share * this.#seconds;
    this.#play();
  }

  #play() {
    if (Deck.#active !== this) {
      if (Deck.#active) Deck.#active.#release();
      // The other takes load now, so that a switch is immediate.
      for (const audio of this.#element.querySelectorAll('audio')) audio.preload = 'auto';
    }
    Deck.#active = this;
    const audio = this.#audio;
    audio.currentTime = this.#position;
    audio.play().catch((error) => {
      // A quick switch aborts the start of the take before it.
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

  /** A browser keeps only so many sounds loaded, so a deck that is left gives its own up. */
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
  if (target.closest('.play')) Deck.of(target).toggle();
  const stage = target.closest('.stage');
  if (!stage) return;
  const { left, width } = stage.getBoundingClientRect();
  Deck.of(stage).playFrom(stage, (clientX - left) / width);
});

document.addEventListener('change', ({ target }) => {
  if (target.closest('.deck')) Deck.of(target).choose(Number(target.value));
});
