import {
  type EngineSettings,
  readSettings,
  SETTING_LIST,
  type SETTINGS,
  type SettingName,
  type SettingValues,
} from '../simulation/settings/settings.ts';
import { gather, quote } from '../support/problems.ts';
import { didYouMean } from '../support/suggest.ts';

type Records = typeof SETTINGS;
type Plain<Value> = Value extends string | number ? Value : string;

type SettingOptions = {
  [Name in SettingName as Records[Name] extends { isChipOption: false } ? never : Name]?: Records[Name] extends {
    fromOption(option: infer Option): unknown;
  }
    ? Option
    : Plain<SettingValues[Name] & {}>;
};

/** The set-up of a chip. Those that are also columns of a suite mean what they mean there. */
export interface ChipOptions extends SettingOptions, Pick<EngineSettings, 'engine' | 'strict'> {
  /** Powers up with random RAM and registers. */
  seed?: number;
}

/** JavaScript lets a test pass `expect` or a mistyped name, and take it to be checked. */
export function unknownOptions(options: ChipOptions): string[] {
  const settings = SETTING_LIST.filter(({ isChipOption }) => isChipOption !== false).map(({ name }) => name);
  const known = [...settings, 'strict', 'seed', 'engine'];
  return Object.keys(options)
    .filter((name) => !known.includes(name))
    .map((name) => `a Chip has no option ${quote(name)}${didYouMean(name, known)}`);
}

/** Goes by way of a suite's text, so that both are checked by the same rules. */
export function settingsOf(options: ChipOptions): SettingValues & EngineSettings {
  const { strict, seed, engine } = options;
  return gather((problems) => {
    const settings = { strict, randomSeed: seed, engine };
    for (const { name, column, fromOption, isChipOption = true } of SETTING_LIST) {
      const option: unknown = Reflect.get(options, name);
      if (!isChipOption || option === undefined || option === null) continue;
      const values = fromOption
        ? { [name]: problems.attempt(() => fromOption(option as never), {}, column) }
        : readSettings({ [column]: String(option) }, '.', problems);
      Object.assign(settings, values);
    }
    return settings;
  });
}
