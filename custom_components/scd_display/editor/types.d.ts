// What the commands in commands.py answer, and what the editor's modules pass to each other.

import type { Host } from "./home-assistant.js";

export interface DisplayName {
  id: string;
  name: string;
}

/** An event of the subscription. See subscription.py. */
export interface Lists {
  displays: DisplayName[];
  display: Display | null;
}

export type ListName = "pages" | "alerts" | "indicators";

export interface Display extends DisplayName, Record<ListName, Row[]> {
  light: string;
  modules: { characters: number; colour: string }[];
  direction: "horizontal" | "vertical";
  problem: "offline" | "too_old" | null;
  has_indicators: boolean;
  has_notification: boolean;
  is_off: boolean;
  pinned: string | null;
  text_between: boolean;
  /** The kinds of page that can be added. */
  kinds: string[];
  /** Changes as each minute begins, and with it the dots of a clock. */
  minute: number;
}

export interface Row {
  /** Tells the row from the others in its list. */
  key: string;
  /** The subentry's id. Only stored pages have one, and only they can be changed. */
  id: string | null;
  name: string;
  title: string;
  kind: string;
  source: "stored" | "script" | "file" | "text";
  seconds: number | null;
  /** Why it is not showing. */
  reason: string | null;
  detail: string;
  /** The bridge's message about a part that it left out. */
  warning: string;
  /** What it has on the bridge: one page, or one for each member that a summary names. */
  parts: Part[];
  /** What a stored page's form is filled with. */
  answers: Answers | null;
}

export interface Part {
  /** Its name on the bridge. */
  name: string;
  /** The member that it is about, if any, with its name and the user's own name for it. */
  entity_id: string;
  title: string;
  own_name: string;
  payload: { text?: string };
  is_playing: boolean;
  is_acknowledged: boolean;
  until: string | null;
}

export interface Still {
  dots: string[];
  text: string;
  seconds: number;
}

/** The bridge's reply to `set/preview`. */
export interface Drawing {
  stills: Still[];
  scrolls: boolean;
  /** What the bridge left out, such as an unknown icon. */
  message?: string;
  seconds: number;
}

export interface DraftPreview {
  failure?: string;
  drawing?: Drawing;
  reason?: string | null;
  detail?: string;
  shorter_label?: string | null;
}

export interface StatePreview {
  name: string;
  drawing: Drawing;
  is_hidden: boolean;
}

export interface Suggestion {
  key: string;
  /** An option of the selector `suggested`, which has its words. */
  group: string;
  /** The entity's name, in a group whose entities are listed one by one. */
  name: string | null;
  ticked: boolean;
  payload: object;
  reason: string | null;
  detail: string;
  /** The members that a summary would show now. */
  members: { key: string; name: string; payload: object }[];
}

/** A type of summary within a target. An empty target is the whole home. */
export interface Scope {
  what: string;
  target: object;
}

/** One entity in one type of summary. See entity_list.py. */
export interface Entity {
  entity_id: string;
  what: string;
  name: string;
  own_name: string;
  /** Draws its label. */
  payload: { text?: string };
  counts: boolean;
  /** The hazard that the user has added it as. */
  hazard: string | null;
  /** Why it is left out. */
  reason: string | null;
  is_showing: boolean;
  is_acknowledged: boolean;
  until: string | null;
}

export type Answers = Record<string, unknown>;

export interface Field {
  name: string;
  selector: any;
  required: boolean;
  folded: boolean;
  default: unknown;
  /** For a clock, the payload that draws each format. */
  examples?: Record<string, object>;
}

export interface Problem {
  key: string;
  detail: string;
}

/** The outcome of validation.py. Errors and warnings are by field. */
export interface Problems {
  errors: Record<string, Problem>;
  warnings: Record<string, Problem>;
  notices: Problem[];
}

export interface FieldContext {
  host: Host;
  display: Display;
  kind: string;
  name: string;
  label: string;
  hint: string;
  onChange(value: unknown): void;
}

export interface Control {
  element: HTMLElement;
  update(field: Field, value: unknown): void;
}

export interface View {
  element: HTMLElement;
  title: string;
  hasUnsavedEdits?: boolean;
  /** Called for each new `hass`, and when the view has entered or left the document. */
  setHass(): void;
  update(display: Display, displays: DisplayName[]): void;
}
