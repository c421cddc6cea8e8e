import { isDeepStrictEqual } from "node:util";
import { JoyneryError, toFailure, type Failure } from "../../base/errors.ts";
import { deviceName, storedIdOf, summarize, type Device } from "../device.ts";
import type { DeviceList } from "../devices/device-list.ts";
import { valuesByKey, type Field, type FieldSet } from "../fields.ts";
import type { ConfigEditor } from "./config.ts";
import { kindOf } from "./field-kinds.ts";
import { planImport, type ImportPlan, type PresentSettings } from "./import-plan.ts";
import { SETTINGS_FORMAT, type SettingsFile } from "./settings-file.ts";

const MAX_LANGUAGES = 64;
const DEVICES_AT_ONCE = 6;

export interface ImportOptions {
  /** Whether devices take the file's name. Left out, only the device that it came from does. */
  names?: boolean;
  /** Whether the device takes the file's ids and serial numbers. */
  ids?: boolean;
}

export interface ImportReport extends ImportPlan {
  readonly id: string;
  readonly name: string;
  /** The file is from another model, whose fields may mean something else. */
  readonly isOtherModel: boolean;
  /** What kept the device from being read, or ended its import early. */
  readonly error?: Failure;
}

/** A device's settings, in all its languages, to a file and back. */
export class SettingsTransfer {
  constructor(
    private readonly devices: DeviceList,
    private readonly config: ConfigEditor,
  ) {}

  /** `secrets` names the fields that were left out because they look like one. */
  async export(id: string): Promise<{ file: SettingsFile; secrets: string[] }> {
    const device = this.devices.get(id);
    const sets = await this.#readAll(id);
    const all = sets.flatMap(({ fields }) => fields);
    const secrets = new Set(
      all.filter(({ key, value }) => kindOf(key, value) === "secret").map(({ key }) => key),
    );
    const isShared = ({ key, value }: Field): boolean =>
      key !== "DeviceName" && sets.every((set) => isDeepStrictEqual(valueIn(set, key), value));
    const valuesOf = (fields: readonly Field[]) =>
      valuesByKey(fields.filter(({ key, value }) => !secrets.has(key) && kindOf(key, value) !== "fact"));
    const { name, model } = summarize(device);
    const file: SettingsFile = {
      format: SETTINGS_FORMAT,
      version: 1,
      device: { id: storedIdOf(device), name, model },
      settings: valuesOf(all.filter(isShared)),
      languages: Object.fromEntries(
        sets.map(({ language, fields }) => [language, valuesOf(fields.filter((field) => !isShared(field)))]),
      ),
    };
    return { file, secrets: [...secrets] };
  }

  /** Changes nothing. */
  preview(ids: readonly string[], file: SettingsFile, options: ImportOptions = {}): Promise<ImportReport[]> {
    return this.#each(ids, file, options, async (report) => report);
  }

  /** One device's failure does not stop the others. */
  import(ids: readonly string[], file: SettingsFile, options: ImportOptions = {}): Promise<ImportReport[]> {
    return this.#each(ids, file, options, (report, languages) => this.#apply(report, languages));
  }

  async #each(
    ids: readonly string[],
    file: SettingsFile,
    options: ImportOptions,
    finish: (report: ImportReport, languages: string[]) => Promise<ImportReport>,
  ): Promise<ImportReport[]> {
    const targets = [...new Set(ids)].map((id) => this.devices.get(id));
    if (options.ids && targets.length > 1) {
      throw new JoyneryError("invalid-value", "Ids can go to one device only: several would become twins.");
    }
    const reportOn = async (device: Device): Promise<ImportReport> => {
      const { id, name, model } = summarize(device);
      const heading = { id, name, isOtherModel: model !== (file.device.model ?? model) };
      try {
        const sets = await this.#readAll(id);
        const allowed = { name: options.names ?? this.#isSource(device, file), id: options.ids ?? false };
        const languages = sets.map(({ language }) => language);
        return await finish({ ...heading, ...planImport(file, sets, allowed) }, languages);
      } catch (error) {
        return { ...heading, differences: [], omissions: [], error: toFailure(error) };
      }
    };
    const reports: ImportReport[] = [];
    const waiting = targets.entries();
    const work = async (): Promise<void> => {
      for (const [index, device] of waiting) reports[index] = await reportOn(device);
    };
    await Promise.all(Array.from({ length: DEVICES_AT_ONCE }, work));
    return reports;
  }

  /** Twins have the same ids, so none of them can be told to be the one. */
  #isSource(device: Device, file: SettingsFile): boolean {
    const [only, ...twins] = this.devices.listed.filter((each) => storedIdOf(each) === file.device.id);
    return only === device && twins.length === 0;
  }

  async #apply(report: ImportReport, languages: readonly string[]): Promise<ImportReport> {
    const { id, differences } = report;
    const problems = new Map(differences.flatMap((each) => (each.problem ? [[each, each.problem]] : [])));
    const applyingTo = (language: string) =>
      differences.filter((each) => (each.language ?? language) === language);
    if (differences.length === problems.size) return report;
    try {
      for (const language of languages) {
        const wanted = applyingTo(language).filter((each) => !problems.has(each));
        if (wanted.length === 0) continue;
        const changes = wanted.map(({ key, to }) => ({ key, value: to }));
        const saved = await this.config.withForm(id, language, (form) => form.save(changes));
        for (const each of wanted) {
          const problem = saved.problems.find(({ key }) => key === each.key);
          if (problem) problems.set(each, problem.message);
        }
      }
      // A device with one value for all languages holds only the last that it was given.
      for (const set of await this.#readAll(id)) {
        for (const each of applyingTo(set.language)) {
          const isContested = differences.some(
            ({ key, to, problem }) => !problem && key === each.key && !isDeepStrictEqual(to, each.to),
          );
          if (isContested && !problems.has(each) && !isDeepStrictEqual(valueIn(set, each.key), each.to)) {
            problems.set(each, `${deviceName(this.devices.get(id))} has one value for all languages.`);
          }
        }
      }
    } catch (error) {
      const failure = toFailure(error);
      const message = `${failure.message} Some settings may have changed; import again to finish.`;
      return { ...report, differences: [], error: { ...failure, message } };
    }
    return { ...report, differences: differences.map((each) => ({ ...each, problem: problems.get(each) })) };
  }

  /** The default language comes first. */
  async #readAll(id: string): Promise<PresentSettings[]> {
    const read = (language?: string): Promise<PresentSettings> =>
      this.config.withForm(id, language, async (form) => ({
        ...(await form.read()),
        problemWith: (change) => form.problemWith(change),
      }));
    const first = await read();
    const sets = [first];
    for (const language of [...new Set(first.languages)].slice(0, MAX_LANGUAGES)) {
      if (language !== first.language) sets.push(await read(language));
    }
    return sets;
  }
}

const valueIn = ({ fields }: FieldSet, key: string) => fields.find((field) => field.key === key)?.value;
