// Types for the checks of the JavaScript. Browsers never load this file.

import type { DisplayShape, Frame } from "./dots.js";

export interface EntityState {
  state: string;
  attributes: { friendly_name?: string; brightness?: number };
}

export interface HassError {
  message?: string;
  translation_domain?: string;
  translation_key?: string;
  translation_placeholders?: Record<string, string>;
}

/** What the action `acknowledge` did on a display. */
export interface Acknowledgement {
  effect: "nothing" | "dismissed" | "ordinary" | "hidden" | "silent";
  text: string;
  until: string | null;
}

/** The parts of the frontend's `hass` object that the card uses. */
export interface Hass {
  language: string;
  locale: { language: string; time_format: string; time_zone: string };
  config: { time_zone: string };
  connected: boolean;
  states: Record<string, EntityState | undefined>;
  entities: Record<string, { entity_id: string; platform?: string; translation_key?: string }>;
  connection: {
    subscribeMessage<Event>(
      callback: (event: Event) => void,
      message: object,
      options?: { resubscribe: boolean },
    ): Promise<() => Promise<void>>;
  };
  callService(
    domain: string,
    action: string,
    data: object,
    target: object,
    notifyOnError: boolean,
    returnResponse: boolean,
  ): Promise<{ response?: { displays: Acknowledgement[] } }>;
  loadBackendTranslation(
    category: string,
    domain?: string,
  ): Promise<(key: string, values?: Record<string, string>) => string>;
}

export interface CardConfig {
  entity?: string;
  name?: string;
  hide_text?: boolean;
  hide_dimmer?: boolean;
  hide_buttons?: boolean;
  grid_options?: { rows?: number | "auto" };
}

/** An event of the websocket command `scd_display/watch`. See frames.py. */
export interface WatchEvent {
  display?: DisplayShape & { name: string; available: boolean; light?: string; text?: string };
  turns?: {
    is_off: boolean;
    has_pages: boolean;
    can_pin: boolean;
    pinned: string | null;
    notifications: number | null;
    /** The id of the notification that is showing. */
    notification: string | null;
    /** How many pages take turns, and whether any waits for something more urgent. */
    playing: number;
    has_outranked: boolean;
    has_alert: boolean;
    text_status: string | null;
  };
  frame?: Frame;
}

/** The elements of template.js, by id. */
export type Parts = Record<"content" | "title" | "panel" | "why" | "notice", HTMLElement> &
  Record<"buttons" | "count" | "form" | "dimming" | "duty", HTMLElement> &
  Record<"next" | "pin" | "acknowledge" | "send" | "power", HTMLButtonElement> &
  Record<"text" | "dimmer", HTMLInputElement>;

declare global {
  interface Window {
    customCards?: { type: string; [key: string]: unknown }[];
  }
}
