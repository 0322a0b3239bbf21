/** The product on the page: its chip, paced by the sound that it makes, and all that shows it. */
import { Hd44780 } from '../board/hd44780/hd44780.ts';
import { Led } from '../board/led.ts';
import { Translator } from '../chip/index.ts';
import { LiveRun } from '../simulation/live-run.ts';
import type { ProductData } from '../simulation/product-data.ts';
import { AudioOutput } from './audio-output.ts';
import { Captions } from './captions.ts';
import { DisplayView } from './display.ts';
import { byId } from './dom.ts';
import { Status } from './status.ts';

const SLICE_MS = 10;
/** A firmware that is slower than real time makes gaps in the sound, and leaves the page usable. */
const LONGEST_TURN_MS = 40;
const TEXT_EVERY_MS = 100;
const WARM_UP = { bootMs: 1000, keyMs: 400, hostMs: 2000 };

export class Product {
  /** The last run, which can still be saved after the power has gone off. */
  run?: LiveRun;
  isOn = false;
  private readonly translator = new Translator();
  private audio?: AudioOutput;
  private timer?: number;
  private usesSpeaker = false;
  private textShownAt = 0;
  private readonly captions = new Captions(byId('captions'));
  private readonly status = new Status();
  private readonly leds = [...document.querySelectorAll<HTMLElement>('.led')];
  private readonly display = byId('lcd') ? new DisplayView(byId('lcd')) : undefined;

  constructor(private readonly data: ProductData) {
    this.showBoard(this.newRun());
  }

  /** A silent run that tries each key, so that the emulator and the firmware are compiled before anyone listens. */
  warmUp(keys: readonly string[]): void {
    const run = this.newRun();
    const end = performance.now() + WARM_UP.hostMs;
    const play = (milliseconds: number): void => {
      for (const usesSpeaker of [false, true]) {
        run.sound.useSpeaker(usesSpeaker);
        for (let done = 0; done < milliseconds / 2 && performance.now() < end; done += SLICE_MS) run.advance(SLICE_MS);
      }
    };
    play(WARM_UP.bootMs);
    for (const key of keys) {
      run.press(key);
      run.release(key);
      play(WARM_UP.keyMs);
    }
  }

  powerOn(): void {
    this.audio ??= new AudioOutput();
    this.audio.restart();
    this.run = this.newRun();
    this.isOn = true;
    this.captions.clear();
    this.status.clear();
    this.textShownAt = 0;
    this.setPaused(false);
  }

  powerOff(): void {
    if (this.run) this.showText(this.run);
    this.isOn = false;
    clearInterval(this.timer);
    this.status.clear();
    this.showBoard(undefined);
  }

  /** Only the power can restart a run that a fault has ended, as on the command line. */
  reset(): void {
    if (this.run?.hasFaulted) this.powerOn();
    else this.run?.reset();
  }

  setPaused(isPaused: boolean): void {
    clearInterval(this.timer);
    if (!this.isOn) return;
    this.audio?.setPaused(isPaused);
    if (!isPaused) this.timer = window.setInterval(() => this.takeTurn(), SLICE_MS);
  }

  useSpeaker(isUsed: boolean): void {
    this.usesSpeaker = isUsed;
    this.run?.sound.useSpeaker(isUsed);
  }

  private newRun(): LiveRun {
    const { settings, program, board } = this.data;
    const translator = settings.engine === 'interpreter' ? undefined : this.translator;
    const run = new LiveRun(settings, { program, board, translator });
    run.sound.useSpeaker(this.usesSpeaker);
    return run;
  }

  private takeTurn(): void {
    const { run, audio } = this;
    if (!run || !audio) return;
    const end = performance.now() + LONGEST_TURN_MS;
    while (audio.wantsMore && !run.hasFaulted && performance.now() < end) audio.add(run.advance(SLICE_MS));
    this.showBoard(run);
    if (run.hasFaulted) clearInterval(this.timer);
    if (run.hasFaulted || run.milliseconds - this.textShownAt >= TEXT_EVERY_MS) this.showText(run);
  }

  private showText(run: LiveRun): void {
    this.textShownAt = run.milliseconds;
    this.captions.show(run.chip.transcript);
    this.status.show(run, this.audio?.gaps ?? 0);
  }

  /** With no run, all is dark. */
  private showBoard(run: LiveRun | undefined): void {
    const leds = run?.chip.board.all(Led) ?? [];
    for (const [index, element] of this.leds.entries()) {
      const isLit = this.isOn && leds[index]?.isLit === true;
      if (element.classList.contains('lit') === isLit) continue;
      element.classList.toggle('lit', isLit);
      element.ariaLabel = `${element.textContent}: ${isLit ? 'lit' : 'dark'}`;
    }
    if (run) this.display?.show(run.chip.board.find(Hd44780).screen, run.milliseconds);
    else this.display?.blank();
  }
}
