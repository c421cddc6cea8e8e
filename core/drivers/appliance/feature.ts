// A feature says which entities one interface of a standard appliance gives.
import type { Proxy } from "../../bus/proxy.ts";
import type { Interface } from "../../rpc/interface.ts";
import type { ApplianceKind } from "../../services/appliance/kinds.ts";
import type { Members } from "../driver-for.ts";
import type { Control } from "../driver.ts";
import type { DeviceAlert } from "../entity.ts";

/** The device's own words for its codes, such as those of alerts or channels. */
export type Names = ReadonlyMap<number | string, { readonly label: string; readonly description?: string }>;

export interface StandardMembers<I extends Interface> extends Members<I> {
  readonly names: Names;
  /** For a write that needs a fresh value. */
  readonly proxy: Proxy<I>;
}

/** The object that has the interface. */
export interface Part {
  readonly kind: ApplianceKind | undefined;
  /** For a question: the device's name, and then the part's, as in "Cooker (Upper oven)". */
  readonly name: string;
  /** Undefined if it does not have that interface. */
  get<I extends Interface>(declaration: I): StandardMembers<I> | undefined;
  /** Whether it, or a part that belongs to it, is of such a kind or has such an interface. */
  includes(wanted: ApplianceKind | Interface): boolean;
}

export interface Feature<I extends Interface = Interface> {
  readonly declaration: I;
  controls(members: StandardMembers<I>, part: Part): Shown[];
  alerts?(members: StandardMembers<I>, part: Part): DeviceAlert[];
  readonly names?: {
    /** They are read again when this changes, and not at all while it is empty. */
    edition(members: Members<I>): string;
    read(members: StandardMembers<I>, languageTag: string): Promise<Names>;
  };
}

/** What the device does not support is left out by a condition. */
export type Shown = Control | false | undefined;

export function feature<I extends Interface>(
  declaration: I,
  controls: Feature<I>["controls"],
  more: Pick<Feature<I>, "alerts" | "names"> = {},
): Feature {
  return { declaration, controls, ...more };
}
