// What the page has before any module runs.

// deno-lint-ignore no-explicit-any
declare const Plotly: any;
// deno-lint-ignore no-var
declare var FIGURE_FONT: string | undefined;
declare const THEME: import("./messages.d.ts").Theme;
declare const PLOTLY_VERSION: string;
