// The native inputs. Each has a `row` for the page, and `show`, which sets it to a position.
// `actions` has what to call when the reader uses the control.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function toNumber(text) {
  return text.trim() === "" ? NaN : Number(text.replace("−", "-").replace(",", "."));
}

// The position whose text was typed, or else that of the nearest number and how far off it is.
// The position is -1 if the text is not a number.
function typedPosition(texts, typed) {
  const exact = texts.indexOf(typed.trim().toLowerCase());
  const gaps = texts.map((text) => Math.abs(toNumber(text) - toNumber(typed)));
  const gap = Math.min(...gaps.filter(Number.isFinite));
  return exact >= 0 ? { position: exact, gap: 0 } : { position: gaps.indexOf(gap), gap };
}

function slider({ name, label, texts }, actions) {
  const range = element("input", { type: "range", name, min: 0, max: texts.length - 1 });
  const box = element("input", { type: "text", autocomplete: "off", spellcheck: false });
  box.setAttribute("aria-label", `${label}, as a number`);
  box.style.width = `${Math.max(5, ...texts.map((text) => text.length)) + 1.5}ch`;

  let isDragged = false;
  range.addEventListener("pointerdown", () => (isDragged = true));
  // A tap may send its input after the finger has lifted, so the drag lasts until the change.
  for (const end of ["change", "keydown", "blur"]) {
    range.addEventListener(end, () => (isDragged = false));
  }
  range.addEventListener("input", () => {
    (isDragged ? actions.slide : actions.step)(range.valueAsNumber);
  });
  for (const start of ["pointerenter", "focus"]) range.addEventListener(start, actions.prepare);
  box.addEventListener("focus", () => box.select());
  box.addEventListener("change", () => actions.type(box.value, typedPosition(texts, box.value)));

  const caption = element("label", {}, element("span", {}, label), range);
  return {
    row: element("div", { className: "explorer-slider" }, caption, box),
    point: (position) => (range.value = position),
    show(position, isDisabled) {
      range.value = position;
      range.setAttribute("aria-valuetext", texts[position]);
      box.value = texts[position];
      range.disabled = box.disabled = isDisabled;
    },
  };
}

function menu({ name, label, texts }, actions) {
  const select = element("select", { name }, ...texts.map((text) => new Option(text)));
  select.addEventListener("change", () => actions.choose(select.selectedIndex));
  return {
    row: element("label", { className: "explorer-menu" }, element("span", {}, label), select),
    show(position, isDisabled) {
      select.selectedIndex = position;
      select.disabled = isDisabled;
    },
  };
}

function checkbox({ name, label }, actions) {
  const box = element("input", { type: "checkbox", name });
  box.addEventListener("change", () => actions.choose(Number(box.checked)));
  return {
    row: element("label", { className: "explorer-checkbox" }, box, label),
    show(position, isDisabled) {
      box.checked = position === 1;
      box.disabled = isDisabled;
    },
  };
}

export function makeControl(control, actions) {
  return { slider, menu, checkbox }[control.kind](control, actions);
}
