// The shapes that the page's modules share. Those of the server are described at /openapi.json.

type Cell = string | number | boolean | null;
type Point = [number, number];

interface Place {
  label: string;
  lat: number;
  lon: number;
  match?: string;
}

interface Stop {
  id: string;
  name?: string;
  lat?: number;
  lon?: number;
  service?: number;
  hours?: string;
  after?: string[];
  prize?: number;
  penalty?: number;
  required?: boolean;
  address?: string;
  phone?: string;
  notes?: string;
  details?: Record<string, Cell>;
  /** How its address was matched, until somebody has confirmed it. */
  found?: { match: string; why: string; choices: Place[] };
  /** The cell, if it could not be read as hours. */
  bad_hours?: string;
  /** Whether its place is only somewhere on its street. */
  rough?: boolean;
  /** Why it is left out of the plan. */
  out?: string;
  /** Its line in the user's file. */
  row?: number;
}

interface Upload {
  name: string;
  base64: string;
  columns?: Record<string, string | number | null>;
  [option: string]: unknown;
}

/** A plan, as it is edited, undone and saved. */
interface Draft {
  version: 1;
  name: string;
  /** In visiting order, once `ordered`. */
  stops: Stop[];
  /** Stops that cannot be edited here go to the server as their file. */
  file: Upload | null;
  onEarth: boolean;
  layout: { columns: string[]; delimiter?: string; decimal?: string };
  /** From a role to the title of its column. */
  roles: Record<string, string>;
  badRows: { row: number; cause: string; text: string }[];
  warnings: string[];
  start: string | null;
  end: string;
  roads: boolean;
  date: string;
  depart: string;
  rest: { minutes: number; from: string; until: string };
  /** Hours, or 0 for no limit. */
  shift: number;
  ordered: null | "proven" | "best" | "stopped" | "edited" | "own";
  pinned: string[];
}

interface Visit {
  id: string;
  arrival: number;
  start: number;
  leave: number;
}

interface Leg {
  from: string;
  to: string;
  seconds: number;
  meters: number | null;
  arrival: number;
}

interface Answer {
  order: string[];
  closed: boolean;
  cost: number;
  optimal: boolean;
  unit: string | null;
  depart?: number;
  finish?: number;
  meters?: number | null;
  legs?: Leg[];
  lines?: Point[][];
  schedule?: Visit[];
  break?: { at: string; start: number; end: number } | null;
  late?: string[];
  late_by?: Record<string, number>;
  windows?: Record<string, (number | null)[][]>;
  conflicts?: string[];
  skipped?: string[];
  prize?: number;
  points?: { cost: number; prize: number; service?: number; order: string[] }[];
  warnings?: string[];
}

interface StopReport {
  stop: string;
  outcome: "arrived" | "done" | "skipped" | "undo";
  time: number;
  reason?: string;
  also?: string[];
}

interface TripClock {
  epoch: number;
  timezone?: string | null;
}

interface Trip extends Answer, TripClock {
  id: string;
  name: string;
  date?: string;
  status: "active" | "finished";
  revision: number;
  stops: Stop[];
  dropped?: Stop[];
  done: string[];
  remaining: string[];
  blocked: string[];
  end?: string | null;
  position: Point | null;
  way: Point[];
  reports?: StopReport[];
  last_report?: string | null;
  change?: { kind: string; reason: string; seconds_saved: number | null };
}

interface TripSummary extends TripClock {
  id: string;
  name: string;
  status: string;
  position: Point | null;
  finish: number;
  stops_done: number;
  stops_left: number;
  stops_blocked: number;
  date?: string;
  outcomes?: { done: number; skipped: number; open: number };
}

/** A stop as lists and the map show it. */
interface Row {
  mark: string;
  kind: string;
  name: string;
  lead?: Node | false;
  under?: Node | string | false | null;
  detail?: Node | string | false | null;
}

interface Notice {
  text: string;
  bad?: boolean;
}

interface Action {
  label: string;
  run: () => unknown;
}
