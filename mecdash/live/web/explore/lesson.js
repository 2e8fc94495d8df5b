// The lesson above the live view: one step at a time, with a prediction before each answer.

import { button, changeDetector, el, select } from "../dom.js";

/** @import { LessonCard } from "../messages.d.ts" */
/** @import { LiveView } from "./main.js" */

/** @param {LiveView} app */
export function lessonCard(app) {
  const node = el("section.card.lesson", { "data-testid": "lesson", "aria-label": "Lesson" });
  const guesses = new Map();
  const changed = changeDetector();
  let focusNext = false;
  const go = (lesson, step) => {
    focusNext = true;
    app.act({ type: "step", lesson, step });
  };

  const restore = () => go(app.store.reply.lesson.name, app.store.reply.lesson.step);
  const moved = el(
    "span.moved",
    { "data-testid": "moved" },
    el("span.soft", {}, "The text describes the sliders before you moved them. "),
    button("Reset sliders", restore),
  );

  /** @param {LessonCard} card */
  function navigation({ name, step, steps, lessons, choices }) {
    const chooser = select("Lesson", lessons, (chosen) => app.act({ type: "step", lesson: chosen, step: 1 }));
    chooser.value = name;
    const following = Object.keys(lessons)[Object.keys(lessons).indexOf(name) + 1];
    const last = step === steps;
    const next = button(
      last ? "Next lesson" : choices ? "Skip" : "Next",
      () => last ? go(following, 1) : go(name, step + 1),
      { disabled: last && !following },
    );
    next.classList.toggle("primary", !choices);
    const back = button("Back", () => go(name, step - 1), { disabled: step === 1 });
    return el(
      "div.row",
      {},
      chooser,
      moved,
      el("span.soft.count", {}, `Step ${step} of ${steps}`),
      back,
      next,
    );
  }

  /** @param {LessonCard} card */
  function verdict({ name, step, outcome }) {
    const guess = guesses.get(`${name} ${step - 1}`);
    const isWrong = Boolean(guess) && guess !== outcome.choice;
    const opening = isWrong ? `✗ You chose “${guess}”. ` : guess ? "✓ You predicted it. " : "";
    return el("p.verdict", { "data-testid": "verdict", "data-wrong": isWrong }, opening + outcome.text);
  }

  /** @param {LessonCard} card */
  function question({ name, step, question: text, choices }) {
    const guess = (choice) => () => {
      guesses.set(`${name} ${step}`, choice);
      go(name, step + 1);
    };
    return el(
      "div.row.question",
      { role: "group", "aria-label": "Your prediction" },
      el("b", {}, `Predict: ${text}`),
      choices.map((choice) => button(choice, guess(choice))),
    );
  }

  return {
    node,
    render() {
      const lesson = app.store.reply.lesson;
      node.hidden = !lesson;
      if (!lesson) return;
      moved.hidden = Boolean(app.store.current(lesson));
      if (!changed(JSON.stringify(lesson))) return;
      const hadFocus = node.contains(document.activeElement);
      const onChooser = document.activeElement?.tagName === "SELECT";
      const body = el(
        "div.words",
        { tabindex: -1 },
        lesson.outcome && verdict(lesson),
        el("p", {}, lesson.text),
        lesson.choices && question(lesson),
      );
      node.dataset.step = `${lesson.name} ${lesson.step}`;
      node.dataset.ready = lesson.ready;
      node.replaceChildren(body, navigation(lesson));
      if (hadFocus || focusNext) {
        (onChooser ? node.querySelector("select") : body).focus({ preventScroll: true });
      }
      focusNext = false;
    },
  };
}
