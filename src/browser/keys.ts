/** Holds the page's keys down for as long as a mouse, a finger or a key of the keyboard does. */

export interface KeyListener {
  press(name: string): void;
  release(name: string): void;
}

export const nameOf = (button: HTMLButtonElement): string => button.dataset.key as string;

export function listenToKeys(buttons: readonly HTMLButtonElement[], listener: KeyListener): void {
  /** By the pointer's number or the keyboard key's code. */
  const holders = new Map<number | string, HTMLButtonElement>();

  const hold = (holder: number | string, button: HTMLButtonElement): void => {
    holders.set(holder, button);
    button.classList.add('down');
    listener.press(nameOf(button));
  };
  const letGo = (holder: number | string): void => {
    const button = holders.get(holder);
    holders.delete(holder);
    if (!button || [...holders.values()].includes(button)) return;
    button.classList.remove('down');
    listener.release(nameOf(button));
  };

  for (const button of buttons) {
    button.addEventListener('pointerdown', (event) => event.button === 0 && hold(event.pointerId, button));
    button.addEventListener('contextmenu', (event) => event.preventDefault());
    // A screen reader clicks with neither a pointer nor a key.
    button.addEventListener('click', ({ detail }) => {
      if (detail !== 0) return;
      hold('click', button);
      letGo('click');
    });
  }
  addEventListener('pointerup', ({ pointerId }) => letGo(pointerId));
  addEventListener('pointercancel', ({ pointerId }) => letGo(pointerId));

  addEventListener('keydown', (event) => {
    // AltGr, which some keyboards need for #, comes as Ctrl with Alt.
    if ((event.ctrlKey && !event.altKey) || event.metaKey) return;
    const activates = event.key === ' ' || event.key === 'Enter';
    const isTyped = (button: HTMLButtonElement): boolean =>
      event.key.length === 1 && nameOf(button).toLowerCase() === event.key.toLowerCase();
    const button = buttons.find((each) => (activates ? each === event.target : isTyped(each)));
    if (!button) return;
    event.preventDefault();
    if (!holders.has(event.code)) hold(event.code, button);
  });
  addEventListener('keyup', (event) => {
    if (holders.has(event.code)) event.preventDefault();
    letGo(event.code);
  });
  // No release would ever come from another window.
  addEventListener('blur', () => {
    for (const holder of [...holders.keys()]) letGo(holder);
  });
}
