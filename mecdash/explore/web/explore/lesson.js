// The lesson above the live view: one step at a time, with a prediction before each answer.

import { button, changeDetector, el, select } from "../dom.js";
import { LEVELS } from "../planner/levels.js";
import { planner } from "../planner/main.js";

/** @param {LiveView} app */
export function lessonCard(app) {
  const { store } = app;
  const node = el("section.card.lesson", { "data-testid": "lesson", "aria-label": "Lesson" });
  const guesses = new Map();
  // Each level keeps its plan while the student looks at other steps.
  const planners = {};
  const plannerOf = (level) => level ? [planners[level] ??= planner(app.theme, LEVELS[level])] : [];
  const changed = changeDetector();
  let focusNext = false;
  // A step brings its own setting; only present mode carries over.
  const turn = (lesson, step, isNewPlace = true) =>
    app.open({ lesson, step: String(step), ...store.options.present === "1" && { present: "1" } }, {
      isNewPlace,
    });
  const go = (lesson, step) => {
    focusNext = true;
    turn(lesson, step);
  };

  const restore = () => turn(store.lesson.name, store.lesson.step, false);
  const moved = el(
    "span.moved",
    { "data-testid": "moved" },
    el("span.soft", "The text describes the sliders before you moved them. "),
    button("Reset sliders", restore),
  );

  /** @param {LessonCard} card */
  function navigation({ name, step, choices, level }) {
    const lessons = store.lessons.map((each) => [each.name, each.title]);
    const place = lessons.findIndex(([each]) => each === name);
    const steps = store.lessons[place].steps.length;
    const chooser = select("Lesson", lessons, (chosen) => turn(chosen, 1));
    chooser.value = name;
    const following = lessons[place + 1]?.[0];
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
      chooser,
      moved,
      el("span.soft.count", `${level ? "Level" : "Step"} ${step} of ${steps}`),
      back,
      next,
    );
  }

  /** @param {LessonCard} card */
  function verdict({ name, step, outcome }) {
    const guess = guesses.get(`${name} ${step - 1}`);
    const isWrong = Boolean(guess) && !outcome.right.includes(guess);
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
      el("b", `Predict: ${text}`),
      el("div.row", choices.map((choice) => button(choice, guess(choice)))),
    );
  }

  return {
    node,
    render() {
      const { lesson } = store;
      node.hidden = !lesson;
      if (!lesson) return;
      moved.hidden = Boolean(lesson.level) ||
        JSON.stringify(store.values) === JSON.stringify(store.defaults.values);
      if (!changed(JSON.stringify(lesson))) return;
      const hadFocus = node.contains(document.activeElement);
      const onChooser = document.activeElement?.tagName === "SELECT";
      const body = el(
        "div.words",
        { tabindex: -1 },
        lesson.outcome && verdict(lesson),
        app.write(el("p"), lesson.text),
        lesson.choices && question(lesson),
      );
      node.dataset.step = `${lesson.name} ${lesson.step}`;
      node.dataset.ready = lesson.ready;
      node.replaceChildren(body, ...plannerOf(lesson.level), navigation(lesson));
      if (hadFocus || focusNext) {
        (onChooser ? node.querySelector("select") : body).focus({ preventScroll: true });
      }
      focusNext = false;
    },
  };
}
