// The server, its transmissions and the devices, at one stage of one slot.

import { el, paintRoute } from "../dom.js";
import { hertz } from "../format.js";

export const STAGES = { requests: 0, routes: 1, multicast: 2, spectrum: 3 };
const NARROW = matchMedia("(max-width: 800px)");

/** The rows of a table that belong to one slot. */
export function rowsOf({ first, ...columns }, slot) {
  const row = (_, i) =>
    Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, column[first[slot] + i]]));
  return Array.from({ length: first[slot + 1] - first[slot] }, row);
}

/** @param {Theme} theme */
export function stagePicture(theme) {
  const wires = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  const server = el("div.server", "Edge server");
  const [streamRow, deviceRow] = [el("div.streams"), el("div.devices")];
  const about = { role: "img", "aria-label": "The edge server, its transmissions and the devices" };
  const node = el("div.picture", about, wires, server, streamRow, deviceRow);
  let links = [];

  function drawWires() {
    const origin = node.getBoundingClientRect();
    const isSideways = NARROW.matches;
    const point = (element, isStart) => {
      const box = element.getBoundingClientRect();
      const [across, down] = isSideways ? [Number(isStart), 0.5] : [0.5, Number(isStart)];
      return [box.left + across * box.width - origin.left, box.top + down * box.height - origin.top];
    };
    wires.replaceChildren(...links.map(({ from, to, colour, width }) => {
      const [[x0, y0], [x1, y1]] = [point(from, true), point(to, false)];
      const [x, y] = [(x0 + x1) / 2, (y0 + y1) / 2];
      const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
      // On a narrow screen the server is as tall as the picture, so its wires run straight.
      const start = isSideways && from === server
        ? `${x0},${y1}L`
        : `${x0},${y0}C${isSideways ? [x, y0, x, y1] : [x0, y, x1, y]} `;
      path.setAttribute("d", `M${start}${x1},${y1}`);
      path.setAttribute("pathLength", "1");
      Object.assign(path.style, { stroke: colour, strokeWidth: width });
      return path;
    }));
  }
  new ResizeObserver(drawWires).observe(node);

  /** @param {Pick<SlotScript, "devices" | "tasks">} script */
  function show(script, requests, streams, stage) {
    const devices = script.devices.map((name, device) => {
      const request = requests.find((asked) => asked.device === device);
      const task = request ? script.tasks[request.task] : "idle";
      const screen = el("div.screen", { title: `${name}: ${task}` }, el("span", task));
      if (request && stage >= STAGES.routes) {
        paintRoute(screen, theme, request.route - 1).append(el("b", request.route));
      }
      return el(
        "div.device",
        { "data-idle": !request, "data-late": request?.isLate },
        screen,
        el("span.soft", name),
      );
    });
    deviceRow.replaceChildren(...devices);
    // On a narrow screen each transmission's receivers stand together beside it, so that no wires cross.
    const download = (device) => requests.find((asked) => asked.device === device && asked.route >= 3);
    const place = (device) =>
      download(device) ? 4 * download(device).task + download(device).route : Infinity;
    const order = [...devices.keys()].sort((a, b) => place(a) - place(b) || a - b);
    devices.forEach((each, device) => each.style.setProperty("--rows", order.indexOf(device) + 1));
    const groups = (stage >= STAGES.multicast ? streams : []).map((stream) => {
      const receivers = stream.receivers ??
        requests.filter(({ task, route }) => task === stream.task && route === stream.route)
          .map(({ device }) => device);
      const centre = receivers.reduce((sum, device) => sum + device) / receivers.length;
      return { ...stream, receivers, centre };
    });
    links = [];
    streamRow.replaceChildren(
      ...groups.sort((a, b) => a.centre - b.centre).map(({ task, route, hz, receivers }) => {
        const merged = receivers.length > 1;
        const what = `${route === 3 ? "input" : "output"}${merged ? ` ×${receivers.length}` : ""}`;
        const chip = el(
          "div.stream",
          { title: hertz(hz), "data-merged": merged },
          el("b", script.tasks[task]),
          el("span", what),
        );
        chip.style.setProperty("--rows", `${order.indexOf(receivers[0]) + 1} / span ${receivers.length}`);
        const wire = { colour: theme.routes[route - 1].colour, width: merged ? 3.5 : 1.3 };
        links.push(
          { from: server, to: chip, ...wire },
          ...receivers.map((device) => ({ from: chip, to: devices[device], ...wire })),
        );
        return paintRoute(chip, theme, route - 1);
      }),
    );
    node.dataset.stage = stage;
    node.style.setProperty("--devices", devices.length);
    drawWires();
  }

  return { node, show };
}
