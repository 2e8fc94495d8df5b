// What the page has before any module runs, and the types that many modules share. See also messages.d.ts.

type LiveView = import("./explore/main.js").LiveView;
type View = { values: Record<string, number>; options: Record<string, string> };

// deno-lint-ignore no-explicit-any
declare const Plotly: any;
// deno-lint-ignore no-var
declare var FIGURE_FONT: string | undefined;
declare const THEME: Theme;
declare const PLOTLY_VERSION: string;
