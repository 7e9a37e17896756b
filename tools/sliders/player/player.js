// Turns each <div data-explorer="LESSON/FUNCTION"> into a moving explorer as it nears the screen.
// Until then, and without scripts, the still picture inside it is shown.

import { element } from "./controls.js";
import { Explorer, FAILED } from "./explorer.js";
import { Recording } from "./recording.js";

async function open(name) {
  const response = await fetch(new URL("explorers.json", import.meta.url), { cache: "no-cache" });
  const { folder, live } = (await response.json())[name];
  const recording = await Recording.open(new URL(folder, import.meta.url));
  const explorer = new Explorer(recording, new URL(live, import.meta.url));
  await explorer.go(recording.index.opening);
  if (!explorer.shown) throw new Error(`The first frame of ${name} did not arrive.`);
  return explorer;
}

async function start(container) {
  try {
    const explorer = await open(container.dataset.explorer);
    // Themes filter a figure by its class, so the canvas takes those of the still.
    explorer.canvas.className = container.querySelector("img")?.className ?? "";
    container.replaceChildren(explorer.view);
  } catch (error) {
    console.error(error);
    const retry = element("button", { type: "button" }, "Try again");
    const message = element("p", { className: "explorer-notice" }, `${FAILED} `, retry);
    message.setAttribute("role", "alert");
    retry.addEventListener("click", () => {
      message.remove();
      start(container);
    });
    container.append(message);
  }
}

const observer = new IntersectionObserver(
  (entries) => {
    for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
      observer.unobserve(target);
      start(target);
    }
  },
  { rootMargin: "600px 0px" },
);
for (const container of document.querySelectorAll("[data-explorer]")) observer.observe(container);
