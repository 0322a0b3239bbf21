/** The script of the page on which people play with a product. `report/html/product-page.ts` makes its markup. */
import { type ProductData, parseProduct } from '../simulation/product-data.ts';
import { saveTest } from '../simulation/saved-test.ts';
import { byId, download, setText } from './dom.ts';
import { listenToKeys, nameOf } from './keys.ts';
import { Product } from './product.ts';

async function readProduct(): Promise<ProductData> {
  const packed = Uint8Array.from(atob(byId('product').textContent), (character) => character.charCodeAt(0));
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'));
  return parseProduct(await new Response(unpacked).text());
}

function save({ run }: Product, { name, cells }: ProductData): void {
  if (!run) return;
  const stamp = new Date().toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '-');
  const { stimulusFile, stimulus, suite } = saveTest(run, `${name}-${stamp}`, cells);
  download(stimulusFile, stimulus);
  setText('stimulus-file', stimulusFile);
  byId('saved').hidden = false;
  (byId('saved').querySelector('.command code') as HTMLElement).textContent = suite.trimEnd();
}

function start(data: ProductData): void {
  const product = new Product(data);
  const [power, reset, saver] = ['power', 'reset', 'save'].map(byId<HTMLButtonElement>);
  const speaker = byId<HTMLInputElement>('small-speaker');
  const keys = [...document.querySelectorAll<HTMLButtonElement>('.key')];
  product.warmUp(keys.map(nameOf));
  product.useSpeaker(speaker.checked);

  power.addEventListener('click', () => {
    if (product.isOn) product.powerOff();
    else product.powerOn();
    power.ariaPressed = String(product.isOn);
    byId('device').classList.toggle('on', product.isOn);
    reset.disabled = !product.isOn;
    saver.disabled = false;
    setText('hint', product.isOn ? (byId('hint').dataset.on ?? '') : 'Press Power to start.');
  });
  reset.addEventListener('click', () => product.reset());
  saver.addEventListener('click', () => save(product, data));
  byId('speakers').addEventListener('change', () => product.useSpeaker(speaker.checked));
  document.addEventListener('visibilitychange', () => product.setPaused(document.hidden));
  listenToKeys(keys, {
    press: (name) => product.isOn && product.run?.press(name),
    release: (name) => product.isOn && product.run?.release(name),
  });
  power.disabled = false;
  setText('hint', 'Press Power to start.');
}

readProduct()
  .then(start)
  .catch((error) => setText('hint', `This browser cannot run the product: ${error.message}`));
