import {
  type EngineSettings,
  readSettings,
  SETTING_LIST,
  type SETTINGS,
  type SettingName,
  type SettingValues,
} from '../simulation/settings/settings.ts';
import { gather } from '../support/problems.ts';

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
