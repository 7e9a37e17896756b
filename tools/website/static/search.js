// Two changes to Sphinx's search: the lesson that teaches a term comes first, and excerpts are prose.
// book.py writes LESSONS, which has each lesson's sections.
(() => {
  const WEIGHTS = { title: 30, headings: 6, terms: 4, prose: 1 };
  const LEAST_SCORE = 2; // one passing mention does not put a lesson first
  const MOST_LESSONS = 3; // then come the reference and the manual

  const stemmer = new Stemmer();
  const cached = (work, known = new Map()) => (key) => known.get(key) ?? known.set(key, work(key)).get(key);
  const stem = cached((word) => stemmer.stemWord(word));
  const stems = cached((text) => splitQuery(text.toLowerCase().replace(/['’]s\b/g, "")).map(stem));
  const sum = (values) => values.reduce((total, value) => total + value, 0);

  const occurrences = (phrase, text) =>
    stems(text).filter((_, start, words) => phrase.every((word, k) => words[start + k] === word)).length;

  function sectionScore(phrase, section) {
    const count = (kind) => sum(section[kind].map((text) => occurrences(phrase, text)));
    const heading = section.anchor ? WEIGHTS.headings : WEIGHTS.title;
    // A bold term counts in full only if it is the phrase, and not a longer one that holds it.
    const shares = section.terms.map((term) => (occurrences(phrase, term) * phrase.length) / (stems(term).length || 1));
    return heading * count("headings") + WEIGHTS.terms * Math.max(0, ...shares) + WEIGHTS.prose * count("prose");
  }

  function bestLessons(query) {
    if (/\w[._]\w/.test(query)) return []; // a name in the library, such as ts.fit or auto_arima
    const phrase = stems(query);
    if (!phrase.length) return [];
    return Object.entries(LESSONS)
      .map(([page, sections]) => {
        const scores = sections.map((section) => sectionScore(phrase, section));
        const best = sections[scores.indexOf(Math.max(...scores))];
        // Among lessons that use the phrase, prefer the one that is most about its last word.
        const subject = sum(sections.map((section) => sectionScore(phrase.slice(-1), section)));
        return { page, best, score: sum(scores), rank: sum(scores) * Math.log(2 + subject) };
      })
      .filter((lesson) => lesson.score >= LEAST_SCORE)
      .sort((a, b) => b.rank - a.rank)
      .slice(0, MOST_LESSONS);
  }

  const search = Search._performSearch;
  Search._performSearch = (query, ...terms) => {
    const lessons = bestLessons(query);
    const first = lessons.map(({ page, best, rank }) => {
      const title = Search._index.titles[Search._index.docnames.indexOf(page)];
      const label = best.anchor ? `${title} > ${best.headings[0]}` : title;
      return [page, label, best.anchor, null, rank, page, SearchResultKind.title];
    });
    const others = search(query, ...terms).filter(([page]) => !lessons.some((lesson) => lesson.page === page));
    return [...others, ...first.reverse()]; // Sphinx shows the last one first
  };

  // Excerpts are cut from pages before MathJax has set them, so leave the raw TeX out.
  const toText = Search.htmlToText;
  Search.htmlToText = (html, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    page.querySelectorAll(".math").forEach((formula) => formula.replaceWith("…"));
    page.querySelectorAll(".notebook-links, .cell_input, details.hide").forEach((part) => part.remove());
    return toText(page.documentElement.outerHTML, anchor);
  };
})();
