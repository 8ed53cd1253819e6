// What the daemon sends, from src/publish/overview.rs and src/desk, and what the page makes of it.

/** Metres east and north of the depot. */
type Position = [number, number];
/** On the screen, in CSS pixels. */
type Pixel = [number, number];
/** Seconds after midnight. */
type Span = [number, number];

interface Version {
  date: string;
  status: "draft" | "final";
  revision: number;
}
interface Breach {
  rule: string;
  detail: string;
}

interface Overview {
  version: Version;
  cost: number;
  km: number;
  credit: string;
  bases: { id: string; at: Position; is_depot: boolean }[];
  vehicles: Vehicle[];
  orders: Order[];
  unplanned: Unplanned[];
  warnings: string[];
}

interface Vehicle {
  name: string;
  driver: string;
  is_available: boolean;
  capacity: number;
  digest: string;
  cost: number;
  trips: Trip[];
}

interface Trip {
  number: number;
  has_begun: boolean;
  span: Span;
  loading: Span;
  breaks: Span[];
  peak_load: number;
  km: number;
  course: Position[];
  breaches: Breach[];
  stops: Call[];
}

interface Call {
  orders: string[];
  arrives: number;
  service: Span;
  late: number;
  deliver: number;
  collect: number;
  is_locked: boolean;
}

interface Order {
  order: string;
  customer: string;
  name: string;
  address: string;
  phone: string;
  notes: string;
  windows: string;
  deliver: number;
  collect: number;
  at: Position | null;
  doubt: string | null;
  has_movable_pin: boolean;
  candidates: [string, Position][];
}

interface Unplanned {
  order: string;
  deliver: number;
  collect: number;
  reason: string;
  detail: string;
}

interface DayStatus {
  date: string;
  state: "waiting" | "draft" | "final";
  revision: number;
  searching: boolean;
  orders: number;
  unplanned: number;
  deadline: string;
  seconds_to_deadline: number;
  printing: string;
}

type Customer = [number: string, name: string, address: string];

interface StandingFile {
  name: string;
  stored_name: string;
  taken: string;
  other_days: string[];
}

interface DayState {
  date: string;
  version: Version | null;
  is_open: boolean;
  is_up_to_date: boolean;
  /** The present, once the depot has opened on that day. */
  time: number | null;
  files: StandingFile[];
}

interface Subject {
  vehicle?: string;
  order?: string;
  file?: string;
}

interface DeskState {
  depot: string;
  unit: string;
  has_map: boolean;
  limits_docks: boolean;
  can_print: boolean;
  being_planned: string;
  days: DayState[];
  status: { days: DayStatus[]; problems: string[] };
  waiting: string[];
  pending: { date: string; subjects: Subject[] }[];
}

interface Drawing {
  roads: Position[][][];
  named_ways: [string, Position[]][];
  towns: [string, Position, number][];
}

interface Refusal {
  refused: string;
}
interface Dropped {
  dropped: string;
  subjects: Subject[];
}

interface Quote {
  cost: number;
  km: number;
  minutes: number;
  breaches: Breach[];
  vehicle: string;
  trip: number;
  stop: number;
  starts: number;
  changes_nothing: boolean;
}

/** Where stops are to go. */
interface Target {
  vehicle: string;
  position: "best" | "new-trip" | { "on-trip": { trip: number; before: string | null } };
}

/** A call of the plan, or an order that it leaves behind. */
interface Stop {
  /** The same in the next plan, unless it has moved. */
  key: string;
  /** The first of `orders`. */
  order: Order;
  orders: Order[];
  on: { vehicle: Vehicle; trip: Trip; call: Call; number: number } | null;
  left: Unplanned | null;
}

interface Plan extends Overview {
  stops: Stop[];
  stopsOf: Map<Trip, Stop[]>;
}

interface Look {
  colour: string;
  corners: number;
  dash: number[];
}
