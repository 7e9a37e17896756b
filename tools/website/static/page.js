// Help with what is wider than the page, which on a phone is most figures and some code.
document.addEventListener("DOMContentLoaded", () => {
  // A figure keeps a size at which its labels can be read, and this button shrinks it to fit.
  for (const figure of document.querySelectorAll("article .wide-figure")) {
    const button = Object.assign(document.createElement("button"), { className: "figure-size" });
    const label = () => {
      button.textContent = figure.classList.contains("whole") ? "Enlarge the figure" : "Swipe for more, or show it whole";
    };
    button.addEventListener("click", () => {
      figure.classList.toggle("whole");
      label();
    });
    // An explorer starts whole, so that a move can be seen in all its panels.
    figure.classList.toggle("whole", figure.querySelector("[data-explorer]") !== null);
    label();
    figure.after(button);
  }

  // Whatever scrolls sideways must be within reach of the keyboard.
  const observer = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
      else target.removeAttribute("tabindex");
    }
  });
  const boxes = "pre, .highlight, .table-wrapper, .math-wrapper, div.math, .text_html, .wide-figure";
  document.querySelectorAll(`article :is(${boxes})`).forEach((box) => observer.observe(box));
});
