// "Be the planner": the student gives each device's pictures their routes, and tries to reach the optimum.

import { button, el, setText } from "../dom.js";
import { hertz, isClose, quantity } from "../format.js";
import { amountText, deviceCard } from "./device.js";
import { bandwidthHz, budgets, edgeOnly, pictureCostsHz } from "./score.js";

/** @param {PlannerLevel} level */
function rules({ output_bits, input_bits, mean_energy_j, popularity }) {
  const [output, input] = [output_bits, input_bits].map(([bits]) => amountText("cache", bits));
  return "Drag a picture up or down, or tap it and then a route, or use the arrow keys. " +
    `A finished picture, the output, has ${output}, and its input ${input}. ` +
    `Computing takes ${
      quantity(mean_energy_j[0][0] / popularity[0][0], "J")
    } times the chance that it is asked for.`;
}

/** @param {PlannerLevel} level */
const overruns = (level, plan) =>
  plan.flatMap((routes, device) =>
    budgets(level, device, routes).filter(({ isOver }) => isOver).map(({ name, used, most }) =>
      `${level.devices[device]} lacks ${amountText(name, used - most)} of ${name}.`
    )
  );

/** @param {Theme} theme @param {PlannerLevel} level */
export function planner(theme, level) {
  const [edgeHz, greedyHz, bestHz] = [edgeOnly(level), level.greedy, level.best].map((plan) =>
    bandwidthHz(level, plan)
  );
  let plan = edgeOnly(level);
  const cards = level.devices.map((_, device) =>
    deviceCard(
      theme,
      level,
      device,
      (picture, route) => show(plan.with(device, plan[device].with(picture, route))),
    )
  );
  const figure = el("b.figure", { "data-testid": "planner-hz" });
  const [verdict, blocks] = [el("span"), el("div.blocks")];

  function judged(hz) {
    if (isClose(hz, bestHz)) {
      return plan === level.best ? "The solver's plan." : "✓ Optimal: no plan needs less.";
    }
    const behind = `${hertz(hz - bestHz)} above the optimum.`;
    return isClose(hz, greedyHz) ? `No plan is better for a device alone, yet this is ${behind}` : behind;
  }

  function show(next) {
    plan = next;
    cards.forEach((card, device) => card.show(plan[device]));
    const [faults, hz] = [overruns(level, plan), bandwidthHz(level, plan)];
    // A plan that breaks a budget has no bandwidth.
    figure.dataset.value = faults.length ? "" : hz;
    score.dataset.state = faults.length ? "over" : isClose(hz, bestHz) ? "optimal" : "";
    setText(figure, faults.length ? "Over budget" : hertz(hz));
    setText(verdict, faults.join(" ") || judged(hz));
    const block = (cost, picture) =>
      el(
        "span",
        {
          "data-picture": picture,
          title: hertz(cost),
          style: `width: ${100 * cost / Math.max(hz, edgeHz)}%`,
        },
        cost > edgeHz / 7 && level.pictures[picture],
      );
    blocks.replaceChildren(...faults.length ? [] : pictureCostsHz(level, plan).map(block));
    goal.style.left = `${100 * bestHz / Math.max(hz, edgeHz)}%`;
  }

  const goal = el(
    "div.goal",
    el("span", { "data-testid": "planner-best" }, `Proved optimum ${hertz(bestHz)}`),
  );
  const score = el(
    "div.card.score",
    el("p", { role: "status" }, el("span.soft", "Mean bandwidth"), figure, verdict),
    el("div.spectrum-bar", blocks, goal),
  );
  const plans = el(
    "div.row",
    button("Start over", () => show(edgeOnly(level))),
    button("Greedy: each device for itself", () => show(level.greedy)),
    button("Show the optimum", () => show(level.best)),
  );
  show(plan);
  return el(
    "div.planner",
    el("div.players", cards.map(({ node }) => node)),
    score,
    el("div.help", el("p.soft", { id: "planner-help" }, rules(level)), plans),
  );
}
