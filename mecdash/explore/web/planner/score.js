// A plan's bandwidth and budgets. A plan has a row of routes, 1 to 4, for each device.

const sum = (values) => values.reduce((total, value) => total + value, 0);
const TOLERANCE = 1e-9;

/** Each picture's part of the mean bandwidth. @param {PlannerLevel} level */
export const pictureCostsHz = (level, plan) =>
  level.costs_hz.map((costs, picture) => costs[plan.reduce((index, row) => 4 * index + row[picture] - 1, 0)]);

/** @param {PlannerLevel} level */
export const bandwidthHz = (level, plan) => sum(pictureCostsHz(level, plan));

/** @param {PlannerLevel} level */
export const edgeOnly = (level) => level.devices.map(() => level.pictures.map(() => 4));

/** What each picture takes of one device's cache and energy. @param {PlannerLevel} level */
export function budgets(level, device, routes) {
  const budget = (name, most, uses) => {
    const used = sum(uses);
    return { name, most, uses, used, isOver: used > most * (1 + TOLERANCE) };
  };
  const bits = routes.map((route, picture) =>
    [level.output_bits, level.input_bits][route - 1]?.[picture] ?? 0
  );
  const joules = routes.map((route, picture) =>
    route === 2 || route === 3 ? level.mean_energy_j[device][picture] : 0
  );
  return [budget("cache", level.cache_bits[device], bits), budget("energy", level.energy_j[device], joules)];
}
