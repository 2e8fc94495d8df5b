// What the page has before any module runs.

// deno-lint-ignore no-explicit-any
declare const Plotly: any;
declare const THEME: import("./messages.d.ts").Theme;
declare const PLOTLY_VERSION: string;
