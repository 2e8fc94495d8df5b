// The answer in a sentence, and the devices that fit under each policy.

import { el, setText } from "../dom.js";
import { counted, number, quantity } from "../format.js";

const BITS_PER_MB = 8e6;

/** @param {FitPolicy} policy */
export const capacityText = ({ capacity, at_least }) => capacity.toLocaleString("en") + (at_least ? "+" : "");

/** @param {LiveView} app */
export function headline(app) {
  const { store } = app;
  const [crowd, verdict, setting] = [el("b"), el("span"), el("p.soft", { "data-testid": "fit-setting" })];
  const mark = el("span.mark", { "data-testid": "fit-mark" });
  const sentence = el("p.sentence", { role: "status" }, crowd, " ", verdict);
  const node = el("section.card.fit-lead", el("div", sentence, setting), mark);
  return {
    node,
    /** @param {FitAnswer} answer */
    render(answer, state) {
      const { cache, cpu, energy, alpha, input, tasks, devices, deadline } = store.values;
      const device = `${number(cache / BITS_PER_MB)} MB of cache, a ${quantity(cpu, "Hz")} chip`;
      const pictures = `${counted(tasks, "picture")} of ${quantity(alpha * input, "bit")}`;
      const scene = ["0", "never"].includes(store.options.lifetime) ? "a still" : "a changing";
      setText(
        setting,
        `${counted(devices, "device")}, each with ${device} and ${quantity(energy, "J")} a slot. ` +
          `In every slot each asks for one task, due in ${quantity(deadline, "s")}: ` +
          `one of ${pictures} in ${scene} scene.`,
      );
      setText(mark, answer && state === "rough" ? "Rough, still sharpening" : "");
      sentence.setAttribute("aria-busy", String(state === "rough"));
      node.dataset.fits = answer?.fits ?? "";
      if (!answer) {
        setText(crowd, store.fitFailure ? "No answer." : "Simulating the crowd…");
        return setText(verdict, store.fitFailure ?? store.reply.solver?.waiting ?? "");
      }
      sentence.dataset.testid = "fit-answer";
      const reply = (state === "rough" ? ["Probably not", "Probably"] : ["No", "Yes"])[Number(answer.fits)];
      const verb = answer.fits ? "fits" : "does not fit";
      setText(
        crowd,
        `${reply}: a crowd of ${answer.devices} ${verb} ${answer.carrier}.`,
      );
      setText(verdict, answer.verdict);
    },
  };
}

export function staircase() {
  const [rows, crowd] = [new Map(), el("span")];
  const list = el("ol");
  const node = el(
    "section.card.staircase",
    el("div.stair", el("h2.title", "Devices that fit"), el("div.scale", el("div.crowd", crowd))),
    list,
  );

  /** @param {FitPolicy} policy */
  function rowOf({ name, label, colour }) {
    if (!rows.has(name)) {
      const bar = el("div.bar", { style: `background: ${colour}` });
      const count = el("b", { "data-testid": `capacity-${name}` });
      const names = el("span", label, " ", el("code", name));
      rows.set(name, {
        bar,
        count,
        row: list.appendChild(el("li.stair", names, el("div.scale", bar, count))),
      });
    }
    return rows.get(name);
  }

  return {
    node,
    /** @param {FitAnswer} answer */
    render({ policies, devices, recommended }, state) {
      const most = Math.max(devices, ...policies.map(({ capacity }) => capacity));
      node.style.setProperty("--crowd", devices / most);
      node.classList.toggle("is-few", devices < most / 2);
      setText(crowd, `Your crowd: ${devices}`);
      for (const policy of policies) {
        const { bar, count, row } = rowOf(policy);
        bar.style.setProperty("--share", policy.capacity / most);
        row.classList.toggle("best", policy.name === recommended);
        setText(count, (state === "rough" && !policy.at_least ? "≈ " : "") + capacityText(policy));
        Object.assign(count.dataset, { value: policy.capacity, rough: state === "rough" });
      }
    },
  };
}
