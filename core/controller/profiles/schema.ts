// What a profile may hold. Imports, edits and the stored file all pass through here.
// Each message follows the name of its field.
import * as z from "zod";
import { fold } from "../../base/fold.ts";
import { isObjectPath } from "../../wire/names.ts";
import { isDottedName } from "../inspector/members.ts";
import type { Profile, ProfileEntry } from "./profile.ts";

export const MAX_TEXT_LENGTH = 100;
const MAX_ENTRIES = 500;
const MAX_BUTTONS = 50;
const MAX_LABELS = 256;
const LARGEST_SCALE = 1e9;

/** They would break a line, or reverse the text around them. */
const CONTROLS = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;
/** Joynery has its own ways to use these, which know what must be asked first. */
const STANDARD_INTERFACE =
  /^(org\.(alljoyn|allseen|freedesktop|joynery)|net\.allplay|com\.microsoft\.alljoynmanagement)\./i;
const COMMON_INTERFACE =
  /^org\.(freedesktop|allseen\.Introspectable|alljoyn\.(About|Bus|Config|ControlPanel|Icon|Notification|Onboarding))(\.|$)/;
const BY_KEY: readonly string[] = ["key", "hidden", "label", "group"];

export const isStandardInterface = (name: string): boolean => STANDARD_INTERFACE.test(name);
export const isCommonInterface = (name: string): boolean => COMMON_INTERFACE.test(name);

/** A device's text, as a profile can hold it. */
export const asProfileText = (text: string): string =>
  text.replace(CONTROLS, " ").replaceAll("\u00a0", " ").trim().slice(0, MAX_TEXT_LENGTH).trim();

const line = (most = MAX_TEXT_LENGTH) =>
  z
    .string()
    .trim()
    .min(1, "is empty")
    .max(most, `is longer than ${most} characters`)
    .refine((text) => !text.match(CONTROLS), "must be one line of plain text");

const listOf = <T extends z.ZodType>(item: T, most: number) =>
  z.array(item).max(most, `has more than ${most} items`).optional();

const path = z.string().refine(isObjectPath, "must be an object's path, such as /washer");
const memberName = z
  .string()
  .refine(
    (name) => isDottedName(name) && name.split(".").length > 2,
    "must be an interface and a name, such as com.example.Washer.Start",
  );
const exactText = line().refine((text) => !/^[*.]*\*$/.test(text), "takes no wildcard. Leave it out instead");

const match = z
  .strictObject({
    maker: exactText.optional(),
    model: exactText.optional(),
    interface: z
      .string()
      .refine(
        (name) => isDottedName(name) && name.includes("."),
        "must be a whole name, such as com.example.Washer",
      )
      .optional(),
  })
  .refine((given) => Object.values(given).some(Boolean), "needs a maker, a model or an interface")
  .refine((given) => given.maker || given.model || !isCommonInterface(given.interface ?? ""), {
    path: ["interface"],
    message: "is one that devices of every kind have. Add a maker or a model",
  });

const wholeNumber = z
  .string()
  .refine((key) => Number.isSafeInteger(Number(key)) && String(Number(key)) === key);

const entryFields = z.strictObject({
  member: memberName.optional(),
  path: path.optional(),
  key: line(1024).optional(),
  hidden: z.boolean().optional(),
  label: line().optional(),
  group: line().optional(),
  readOnly: z.boolean().optional(),
  unit: line(16).optional(),
  scale: z
    .number()
    .refine((scale) => scale !== 0, "cannot be 0, as every value would then be the same")
    .refine(
      (scale) => Math.abs(scale) <= LARGEST_SCALE && Math.abs(scale) >= 1 / LARGEST_SCALE,
      "must be between a billionth and a billion",
    )
    .optional(),
  offset: z.number().optional(),
  min: z.number().optional(),
  max: z.number().optional(),
  step: z.number().positive("must be above 0").optional(),
  labels: z
    .record(wholeNumber, line())
    .refine((labels) => Object.keys(labels).length > 0, "is empty")
    .refine((labels) => Object.keys(labels).length <= MAX_LABELS, `has more than ${MAX_LABELS} items`)
    .optional(),
});

const entry = entryFields.superRefine((given, context) => {
  const fault = (field: string, message: string) =>
    context.addIssue({ code: "custom", path: [field], message });
  const fields = Object.entries(given).flatMap(([field, value]) => (value === undefined ? [] : field));
  if (given.key === undefined && given.member === undefined) {
    fault("member", "is missing. Name a member, or else a key");
  }
  for (const field of given.key === undefined ? [] : fields.filter((each) => !BY_KEY.includes(each))) {
    fault(field, 'does not go with "key", which takes only hidden, label and group');
  }
  for (const field of given.labels ? ["scale", "offset", "min", "max", "step"] : []) {
    if (fields.includes(field)) fault(field, "does not go with labels");
  }
  if ((given.min ?? -Infinity) >= (given.max ?? Infinity)) fault("max", 'must be above "min"');
});

const button = z.strictObject({
  key: z.string().regex(/^[A-Za-z][\w-]{0,63}$/, "must be one word of letters and digits, such as quickWash"),
  label: line(),
  group: line().optional(),
  method: memberName.refine(
    (name) => !isStandardInterface(name),
    "belongs to one of AllJoyn's own services, for which a profile cannot add a button",
  ),
  path: path.optional(),
  arguments: listOf(z.json(), 255),
  warning: line(300).optional(),
});

const withoutRepeats =
  <T>(identityOf: (item: T) => string) =>
  (items: readonly T[] | undefined, context: z.RefinementCtx): void => {
    const identities = items?.map(identityOf) ?? [];
    const repeat = identities.findIndex((identity, index) => identities.indexOf(identity) < index);
    if (repeat >= 0) context.addIssue({ code: "custom", path: [repeat], message: "repeats an earlier one" });
  };

export const targetOf = ({ key, member, path }: ProfileEntry): string =>
  key ?? (path === undefined ? `${member}` : `${member} at ${path}`);

export const profileSchema = z.strictObject({
  name: line(),
  description: z.string().trim().max(2_000, "is longer than 2000 characters").optional(),
  match,
  entities: listOf(entry, MAX_ENTRIES).superRefine(withoutRepeats(targetOf)),
  buttons: listOf(button, MAX_BUTTONS).superRefine(withoutRepeats(({ key }) => fold(key))),
}) satisfies z.ZodType<Profile>;

/** The fields that belong under each of a profile's own. */
export const FIELDS: Readonly<Record<string, readonly string[]>> = {
  "": Object.keys(profileSchema.shape),
  match: Object.keys(match.shape),
  entities: Object.keys(entryFields.shape),
  buttons: Object.keys(button.shape),
};
