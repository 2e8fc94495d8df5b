// Generated from mecdash/live/messages.py by `python -m scripts.message_types`.

export interface Request {
  seq: string;
  query: Record<string, string>;
  have?: Array<string>;
  want?: string | null;
  action?: Record<string, string | number> | null;
  patient?: boolean;
}

export interface Row {
  region: number;
  case: number;
  ratio: number;
  saved: number;
  bandwidth_hz: number;
  mec_hz: number;
  unicast_hz: number;
  multicast_ratio: number;
  multicast_saved: number;
  shares: Array<number>;
  counts: Array<number>;
  whole_counts: Array<number>;
  cache_share: number;
  input_share: number;
  energy_share: number;
  rate_ratio: number;
  compute_s: number;
  deadline_s: number;
  alpha: number;
  tasks: number;
}

export interface Scope {
  at: Record<string, number>;
  free?: Array<string>;
  options?: Record<string, string>;
}

export interface Part {
  at: Record<string, number>;
  free?: Array<string>;
  options?: Record<string, string>;
  key: string;
  content: unknown;
}

export interface ParameterSpec {
  name: string;
  field: string;
  symbol: string;
  label: string;
  meaning: string;
  unit: string;
  plain_unit: string;
  stops: Array<number> | null;
  log: boolean;
}

export interface Case {
  formula: string;
  limit: string;
  symbols: string;
}

export interface Controls {
  parameters: Record<string, ParameterSpec>;
  sliders: Array<string>;
  axes: Array<string>;
  charts: Record<string, string>;
  usual_charts: Array<string>;
  modes: Record<string, string>;
  mode_meanings: Record<string, string>;
  solvers: Array<string>;
  presets: Record<string, string>;
  regions: Array<string>;
  cases: Record<number, Case>;
  has_data: boolean;
}

export interface Line {
  stops: Array<number>;
  rows: Array<Row>;
}

export interface Raster {
  x: Array<number>;
  y: Array<number>;
  levels: number;
  gains: string;
  regions: string;
  stops: Array<number>;
}

export interface SolverCurve {
  stops: Array<number>;
  saved: Array<number>;
  most_saved: Array<number | null>;
  greedy_saved: Array<number>;
  shares: Array<Array<number>>;
}

export interface SolverMap {
  x: Array<number>;
  y: Array<number>;
  z: Array<Array<number>>;
  difference: Array<Array<number>>;
  regions: Array<number>;
}

export interface PolicyCurve {
  name: string;
  colour: string;
  saved: Array<number>;
}

export interface PolicyCurves {
  stops: Array<number>;
  curves: Array<PolicyCurve>;
}

export interface Totals {
  bandwidth_hz: number;
  mec_hz: number;
  unicast_hz: number;
  saved: number;
}

export interface SolverAnswer {
  at: Record<string, number>;
  free?: Array<string>;
  options?: Record<string, string>;
  bandwidth_hz: number;
  mec_hz: number;
  unicast_hz: number;
  saved: number;
  quality: string;
  remarks: string;
  counts: Array<number>;
  bars: Array<[string, number]>;
}

export interface SolverState {
  answer: SolverAnswer | null;
  status: string;
  waiting: string;
  error: string;
  follows_drags: boolean;
}

export interface Point {
  at: Record<string, number>;
  free?: Array<string>;
  options?: Record<string, string>;
  row: Row;
}

export interface Pin {
  values: Record<string, number>;
  mode: string;
  row: Row;
  answer: Totals | null;
}

export interface Outcome {
  choice: string;
  text: string;
}

export interface LessonCard {
  at: Record<string, number>;
  free?: Array<string>;
  options?: Record<string, string>;
  name: string;
  step: number;
  steps: number;
  lessons: Record<string, string>;
  text: string;
  question: string;
  choices: Array<string> | null;
  outcome: Outcome | null;
  ready: boolean;
}

export interface Download {
  name: string;
  html: string;
}

export interface Reply {
  texts: Record<string, string>;
  values: Record<string, number>;
  point: Point;
  parts: Record<string, Part>;
  query: Record<string, string>;
  notices: Array<string>;
  seq?: string | null;
  usual?: Record<string, string>;
  solver?: SolverState;
  poll_ms?: number | null;
  pin?: Pin;
  lesson?: LessonCard;
  code?: string;
  download?: Download;
}

export interface RouteLook {
  name: string;
  label: string;
  meaning: string;
  colour: string;
  ink: string;
  pattern: string;
}

export interface Theme {
  accent: string;
  muted: string;
  highlight: string;
  greedy_full: string;
  routes: Array<RouteLook>;
}

export interface Handout {
  theme: Theme;
  reply: Reply;
  fixed: Record<string, string>;
}

export interface ChartData {
  figure: string;
  summary: string;
  csv: string;
  name: string;
}

export interface SlotRequests {
  first: Array<number>;
  device: Array<number>;
  task: Array<number>;
  route: Array<number>;
}

export interface SlotStreams {
  first: Array<number>;
  task: Array<number>;
  route: Array<number>;
  hz: Array<number>;
}

export interface SlotScript {
  version: string;
  devices: Array<string>;
  tasks: Array<string>;
  requests: SlotRequests;
  streams: SlotStreams;
  multicast_hz: Array<number>;
  unicast_hz: Array<number>;
  mec_hz: Array<number>;
  mean_hz: Array<number>;
  expected_hz: number;
  is_plan: boolean;
}
