// Set the mathematics, and then start reveal.js, so that it prints slides of their final size.

// The speaker's window has none of MathJax's styles, so the notes use the browser's own MathML.
function setNotes() {
  for (const formula of document.querySelectorAll(".notes .math")) {
    const tex = formula.textContent.trim();
    formula.innerHTML = MathJax.tex2mml(tex.slice(2, -2), { display: tex.startsWith("\\[") });
  }
}

// An equation is larger than the text around it, unless it would then be too long for its line.
async function markLongEquations() {
  const deck = document.querySelector(".reveal");
  deck.classList.add("measuring");
  deck.getBoundingClientRect(); // asks for the fonts
  await document.fonts.ready;
  const equations = [...deck.querySelectorAll(".content mjx-container[display]")];
  const long = equations.filter((line) => line.firstChild.offsetWidth > line.offsetWidth);
  long.forEach((line) => line.classList.add("long"));
  deck.classList.remove("measuring");
}

window.MathJax = {
  options: { ignoreHtmlClass: "notes", enableMenu: false },
  chtml: { matchFontHeight: false, scale: 1.05 },
  startup: {
    async pageReady() {
      await MathJax.startup.defaultPageReady();
      await markLongEquations();
      addEventListener("message", setNotes, { once: true }); // as the speaker's window connects
      await Reveal.initialize({
        width: 1280,
        height: 720,
        margin: 0,
        maxScale: 4,
        center: false,
        hash: true,
        history: true, // Back returns from the explorer to the vote
        transition: "none",
        controlsTutorial: false,
        scrollActivationWidth: null,
        pdfSeparateFragments: false,
        pdfMaxPagesPerSlide: 1,
        plugins: [RevealNotes],
      });
    },
  },
};

// With ?print-pdf, reveal.js lays the slides out as pages. The Print link also asks for the dialog.
if (new URLSearchParams(location.search).has("dialog")) {
  document.addEventListener("pdf-ready", () => document.fonts.ready.then(() => print()));
}

// A slider keeps the keys while it has the focus. After a drag, give them back to the slides.
document.addEventListener("pointerup", ({ target }) => {
  if (target.matches("[type=range], [type=checkbox], button")) setTimeout(() => target.blur());
});
