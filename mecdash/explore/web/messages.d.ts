// Generated from mecdash/explore/protocol/messages.py by `python -m scripts.generate`.

interface BrowserMessage {
  seq: string;
  query: Record<string, string>;
  have?: Array<string>;
  ahead?: Array<[string, number]>;
  changes?: Array<[string, number]>;
  action?: Record<string, string> | null;
  patient?: boolean;
  wants_fit?: boolean;
}

interface Totals {
  bandwidth_hz: number;
  mec_hz: number;
  unicast_hz: number;
  mec_unicast_hz: number;
  saved: number;
  counts: Array<number>;
  shares: Array<number>;
}

interface TheoryRow {
  bandwidth_hz: number;
  mec_hz: number;
  unicast_hz: number;
  mec_unicast_hz: number;
  saved: number;
  counts: Array<number>;
  shares: Array<number>;
  region: number;
  case: number;
  ratio: number;
  multicast_ratio: number;
  multicast_saved: number;
  cache_share: number;
  input_share: number;
  energy_share: number;
  rate_ratio: number;
  compute_s: number;
  coded_ratio: number;
  energy_multiple: number;
  time_share: number;
  route2_cpu_hz: number;
  route3_cpu_hz: number;
}

interface Part {
  kind: string;
  key: string;
  at: Record<string, number>;
  options: Record<string, string>;
  content: unknown;
}

interface ParameterSpec {
  name: string;
  field: string;
  symbol: string;
  label: string;
  meaning: string;
  unit: string;
  plain_unit: string;
  zero_allowed: boolean;
  whole: boolean;
  least: number;
  most: number;
  names: Array<string>;
  log: boolean;
  traffic_only: boolean;
}

interface UnitSpec {
  example: string;
  factors: Record<string, [number, number]>;
}

interface Case {
  formula: string;
  limit: string;
  symbols: string;
}

interface Preset {
  label: string;
  note: string;
  caveat: string;
  scene: string;
  input_bits: number;
  query: Record<string, string>;
}

interface Controls {
  parameters: Record<string, ParameterSpec>;
  units: Record<string, UnitSpec>;
  first: Record<string, string>;
  opening: Record<string, string>;
  most_efficiency: number;
  choices: Record<string, Array<string>>;
  lists: Record<string, Array<string>>;
  charts: Record<string, string>;
  modes: Record<string, string>;
  mode_meanings: Record<string, string>;
  presets: Record<string, Preset>;
  regions: Array<string>;
  plan_limits: Array<string>;
  cases: Record<number, Case>;
  terms: Record<string, string>;
  carriers: Record<string, string>;
  own: Record<string, number> | null;
}

interface SolverCurve {
  stops: Array<number>;
  saved: Array<number>;
  most_saved: Array<number | null>;
  greedy_saved: Array<number>;
  shares: Array<Array<number>>;
}

interface SolverMap {
  x: Array<number>;
  y: Array<number>;
  z: Array<Array<number>>;
  difference: Array<Array<number>>;
  regions: Array<number>;
  cuts: Record<string, number>;
}

interface PolicyCurve {
  name: string;
  colour: string;
  saved: Array<number>;
}

interface PolicyCurves {
  stops: Array<number>;
  curves: Array<PolicyCurve>;
}

interface PolicyRun {
  need_hz: Array<number>;
  mean: number;
  peak: number;
  overflow: number;
  satisfied: number;
}

interface CellRun {
  carrier_hz: number;
  policies: Record<string, PolicyRun>;
}

interface SolverAnswer {
  bandwidth_hz: number;
  mec_hz: number;
  unicast_hz: number;
  mec_unicast_hz: number;
  saved: number;
  counts: Array<number>;
  shares: Array<number>;
  region: number;
  is_first_look: boolean;
  quality: string;
  remarks: string;
  bars: Array<[string, number]>;
  picture: Array<string>;
}

interface SolverState {
  latest: string;
  pinned: Totals | null;
  status: string;
  waiting: string;
  follows_drags: boolean;
}

interface FitPolicy {
  name: string;
  label: string;
  colour: string;
  capacity: number;
  at_least: boolean;
  crowds: Array<number>;
  satisfied: Array<number>;
}

interface FitChange {
  resource: string;
  text: string;
  query: Record<string, string> | null;
}

interface CarrierStream {
  task: number;
  route: number;
  receivers: Array<number>;
  hz: number;
  late_hz: number;
}

interface CarrierSlot {
  requests: Array<Array<number>>;
  streams: Array<CarrierStream>;
  asked: number;
  late: number;
}

interface CarrierSlots {
  shown: number;
  slots: Array<CarrierSlot>;
}

interface FitAnswer {
  is_rough: boolean;
  is_whole: boolean;
  devices: number;
  fits: boolean;
  carrier: string;
  usable_hz: number;
  on_time: number;
  satisfied: number;
  recommended: string;
  remedied: string;
  verdict: string;
  policies: Array<FitPolicy>;
  changes: Array<FitChange>;
  slots: Record<string, CarrierSlots>;
  assumed: Array<string>;
}

interface Outcome {
  right: Array<string>;
  text: string;
}

interface PlannerLevel {
  devices: Array<string>;
  pictures: Array<string>;
  input_bits: Array<number>;
  output_bits: Array<number>;
  cache_bits: Array<number>;
  energy_j: Array<number>;
  efficiency: Array<number>;
  popularity: Array<Array<number>>;
  mean_energy_j: Array<Array<number>>;
  costs_hz: Array<Array<number>>;
  greedy: Array<Array<number>>;
  best: Array<Array<number>>;
}

interface LessonCard {
  name: string;
  step: number;
  query: Record<string, string>;
  text: string;
  question: string;
  choices: Array<string> | null;
  outcome: Outcome | null;
  level: string;
  ready: boolean;
}

interface LessonCards {
  name: string;
  title: string;
  steps: Array<LessonCard>;
}

interface Download {
  name: string;
  html: string;
}

interface Reply {
  query: Record<string, string>;
  parts: Array<Part>;
  notices: Array<string>;
  seq?: string | null;
  solver?: SolverState;
  poll_ms?: number | null;
  lesson?: LessonCard;
  code?: string;
  download?: Download;
  publishing?: string;
  is_fitting?: boolean;
}

interface RouteLook {
  name: string;
  label: string;
  meaning: string;
  colour: string;
  ink: string;
  pattern: string;
}

interface Theme {
  accent: string;
  muted: string;
  highlight: string;
  greedy_full: string;
  routes: Array<RouteLook>;
}

interface SitePage {
  title: string;
  module: string;
  note: string;
  style: string;
  packed: string;
}

interface Site {
  theme: Theme;
  reply: Reply;
  pages: Record<string, SitePage>;
  questions: Record<string, string>;
  fixed: Record<string, string> | null;
}

interface ChartData {
  figure: string;
  summary: string;
  caption: string;
  csv: string;
  name: string;
}

interface SlotRequests {
  first: Array<number>;
  device: Array<number>;
  task: Array<number>;
  route: Array<number>;
}

interface SlotStreams {
  first: Array<number>;
  task: Array<number>;
  route: Array<number>;
  hz: Array<number>;
}

interface SlotScript {
  version: string;
  devices: Array<string>;
  tasks: Array<string>;
  requests: SlotRequests;
  streams: SlotStreams;
  multicast_hz: Array<number>;
  unicast_hz: Array<number>;
  mec_hz: Array<number>;
  mec_unicast_hz: Array<number>;
  mean_hz: Array<number>;
  expected_hz: number;
  is_plan: boolean;
}
