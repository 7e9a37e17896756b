// One answer at a time. Every change is sent at once, and still arrives if the tab is closed.
const cards = [...document.querySelectorAll("form.card")];
const page = String(Math.random());
const unsaved = new Map(); // a card whose last change has not arrived, and why
const byId = (name) => document.getElementById(name);
const boxes = (card) => [...card.querySelectorAll("[type=checkbox]")];
const markOf = (card) => card.elements.mark;
let current = 0, turn = 0;

function read(card) {
  const ticks = boxes(card).flatMap((box) => (box.checked ? [box.value] : [])).join(" ");
  return { mark: markOf(card).value.trim(), comment: card.elements.comment.value, ticks };
}

function isValid(card) {
  const mark = read(card).mark.replace(",", ".");
  return /^(\d+\.?\d*|\.\d+|)$/.test(mark) && Number(mark) <= Number(card.dataset.points);
}

function showStatus() {
  const [card, problem] = [...unsaved].find(([, why]) => why) ?? [];
  const done = cards.filter((each) => read(each).mark && isValid(each)).length;
  byId("status").textContent = problem
    ? `Not saved for ${card.dataset.who}: ${problem}`
    : `${done} of ${cards.length} marked. ${unsaved.size ? "Saving…" : "All saved."}`;
  byId("status").className = problem ? "wrong" : "";
}

async function save(card) {
  const thisTurn = (card.turn = ++turn), valid = isValid(card);
  if (valid) card.lastValidMark = read(card).mark;
  const { ref, file } = card.dataset;
  const change = { ...read(card), mark: card.lastValidMark, was: card.was, page, turn, ref, file };
  unsaved.set(card, "");
  showStatus();
  let problem = valid ? "" : `the mark must be a number from 0 to ${card.dataset.points}.`;
  try {
    const body = JSON.stringify(change);
    const keepalive = body.length < 8000; // browsers allow such requests 64 kB in all
    const reply = await fetch(location.href, { method: "POST", body, keepalive });
    const text = await reply.text();
    if (!reply.ok) problem = text;
  } catch {
    problem = "`tsedu mark` has stopped.";
  }
  if (card.turn === thisTurn) problem ? unsaved.set(card, problem) : unsaved.delete(card);
  showStatus();
}

function show(place) {
  for (const [card, why] of unsaved) if (why && isValid(card)) save(card); // try again
  current = Math.max(0, Math.min(cards.length - 1, place));
  cards.forEach((card, i) => (card.hidden = i !== current));
  byId("question").value = cards[current].dataset.question;
  scrollTo(0, 0);
  markOf(cards[current]).focus({ preventScroll: true });
  markOf(cards[current]).select();
}

const move = (step) => isValid(cards[current]) && show(current + step);

for (const card of cards) {
  card.was = { ...read(card), ticks: card.dataset.ticks };
  card.lastValidMark = card.was.mark;
  card.addEventListener("input", ({ target }) => {
    if (target.type === "checkbox") {
      const share = boxes(card).filter((box) => box.checked).length / boxes(card).length;
      markOf(card).value = Math.round(100 * share * card.dataset.points) / 100;
      markOf(card).select();
    }
    save(card);
  });
  card.addEventListener("keydown", (event) => {
    if (event.isComposing || event.ctrlKey || event.metaKey || event.altKey) return;
    const writing = event.target.name === "comment";
    const box = boxes(card).find((each) => each.value === event.key.toLowerCase());
    if (event.key === "Enter" && !(writing && event.shiftKey)) move(event.shiftKey ? -1 : 1);
    else if (!writing && event.key === "ArrowDown") move(1);
    else if (!writing && event.key === "ArrowUp") move(-1);
    else if (!writing && box) box.click();
    else return;
    event.preventDefault();
  });
}
byId("next").onclick = () => move(1);
byId("back").onclick = () => move(-1);
byId("question").onchange = ({ target }) =>
  show(cards.findIndex((card) => card.dataset.question === target.value));
addEventListener("beforeunload", (event) => unsaved.size && event.preventDefault());
show(cards.findIndex((card) => !read(card).mark));
showStatus();
