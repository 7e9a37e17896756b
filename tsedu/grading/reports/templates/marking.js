// One answer at a time. Every change is sent at once, and still arrives if the tab is closed.
const cards = [...document.querySelectorAll("form.card")];
const page = String(Math.random());
const unsaved = new Map(); // a card whose last change has not arrived, and why
const byId = (name) => document.getElementById(name);
const boxes = (card) => [...card.querySelectorAll("[type=checkbox]")];
const markOf = (card) => card.elements.mark;
const nameOf = (card) => card.dataset[byId("anonymous").checked ? "alias" : "name"];
const linesOf = (card) => card.elements.comment.value.split("\n").map((line) => line.trim());
const earlier = new Map(); // for each question, the lines of its comments in order of first use
let current = 0, turn = 0, workShown = "";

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
    ? `Not saved for ${nameOf(card)}: ${problem}`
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

async function showWork(card) {
  const { ref, file, item } = card.dataset, whole = byId("whole").checked;
  const wanted = JSON.stringify([file, item, whole]);
  if (wanted === workShown) return; // a project stays where it was scrolled to
  workShown = wanted;
  byId("work").textContent = "Loading…";
  scrollTo(0, 0);
  const query = new URLSearchParams({ ref, file, ...(whole && { whole }) });
  const reply = await fetch(`${location.search}&${query}`).catch(() => null);
  const cells = reply?.ok ? await reply.text() : "<p>It could not be loaded. Reload the page.</p>";
  if (wanted === workShown) byId("work").innerHTML = cells; // the server has made it inert
}

function showEarlierComments(card) {
  const { question } = card.dataset;
  const used = new Set(cards.filter((each) => each.dataset.question === question).flatMap(linesOf));
  const lines = [...new Set([...(earlier.get(question) ?? []), ...used])];
  earlier.set(question, lines.filter((line) => line && used.has(line)));
  const buttons = earlier.get(question).map((line, i) => {
    const button = Object.assign(document.createElement("button"), { type: "button" });
    button.value = i < 26 ? String.fromCharCode(97 + i) : "";
    const key = Object.assign(document.createElement("kbd"), { textContent: `Shift ${button.value}` });
    button.append(button.value && key, ` ${line}`);
    button.onclick = () => { // add the line, or take it out if it is there
      const own = linesOf(card).filter(Boolean), others = own.filter((each) => each !== line);
      card.elements.comment.value = (own.includes(line) ? others : [...own, line]).join("\n");
      markOf(card).focus();
      save(card);
    };
    return button;
  });
  byId("earlier").replaceChildren(...buttons);
  card.querySelector(".help").before(byId("earlier"));
}

function showMenus(card) {
  const fill = (menu, shared, label) => {
    const same = cards.filter((each) => each.dataset[shared] === card.dataset[shared]);
    menu.replaceChildren(...same.map((c) => new Option(label(c), cards.indexOf(c), false, c === card)));
  };
  fill(byId("question"), "file", (each) => each.dataset.question);
  fill(byId("student"), "question", nameOf);
}

function show(place) {
  for (const [card, why] of unsaved) if (why && isValid(card)) save(card); // try again
  current = Math.max(0, Math.min(cards.length - 1, place));
  cards.forEach((card, i) => (card.hidden = i !== current));
  document.body.classList.toggle("anonymous", byId("anonymous").checked);
  for (const part of [showMenus, showEarlierComments, showWork, showStatus]) part(cards[current]);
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
    const choices = event.shiftKey ? [...byId("earlier").children] : boxes(card);
    const choice = choices.find((each) => each.value === event.key.toLowerCase());
    if (event.key === "Enter" && !(writing && event.shiftKey)) move(event.shiftKey ? -1 : 1);
    else if (!writing && event.key === "ArrowDown") move(1);
    else if (!writing && event.key === "ArrowUp") move(-1);
    else if (!writing && choice) choice.click();
    else return;
    event.preventDefault();
  });
}
byId("next").onclick = () => move(1);
byId("back").onclick = () => move(-1);
byId("question").onchange = byId("student").onchange = ({ target }) => show(Number(target.value));
byId("whole").onchange = () => show(current);
byId("anonymous").checked = Boolean(localStorage.anonymous);
byId("anonymous").onchange = ({ target }) => {
  localStorage.anonymous = target.checked ? "yes" : "";
  show(current);
};
addEventListener("beforeunload", (event) => unsaved.size && event.preventDefault());
show(cards.findIndex((card) => !read(card).mark));
